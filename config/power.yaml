# Supports the verdict on the paper: results/README.md takes its main reading from here.
extends: paper
description: The paper's grid with 200 runs, where the paper has ten.
seeds: 200
