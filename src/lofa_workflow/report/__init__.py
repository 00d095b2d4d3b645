"""What a released notebook imports. Pages are in `pages`, and what is printed in `terminal`."""
