# Supports the verdict on the paper, in results/README.md.
extends: paper
description: The horizons as the paper prints them, up to one million rounds, with both of LOFA's rankings.
algorithms: [lofa, etcg, dart, lofa-mean]
horizons: { from: 20_000, to: 1_000_000, step: 20_000 }
