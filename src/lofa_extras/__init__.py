"""All that the paper does not use. The other two packages reach it through `lofa.extras`."""
