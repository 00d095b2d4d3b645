# Supports the verdict on the paper, in results/README.md. It is no reading of the paper.
extends: paper
description: >-
  The paper's grid, with each of its three learners tuned. The constants are those of the benchmark,
  which were chosen on other problems.
algorithms:
  - { use: lofa, label: tuned lofa, with: { plays_factor: 0.5 } }
  - { use: etcg, label: tuned etcg, with: { plays_factor: 0.5 } }
  - { use: dart, label: tuned dart, with: { epoch_factor: 0.125 } }
seeds: 20
