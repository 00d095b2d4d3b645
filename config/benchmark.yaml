# To enter your own learner, see docs/your-learner.md.
version: 1
description: >-
  Every learner on three real networks and four tasks, at a short and a long horizon. A “tuned” rival
  has the best constants of a search on the generated problems that Thompson and Frugal were tuned on.

variants:
  facebook-community: # the paper's setting
    graph: { dataset: facebook }
    community: { containing: "1684", seed: 0, drop_ego: true, nodes: 534, edges: 8158 }
    directed: true
    probability: 0.1
  wiki-vote: { graph: { dataset: wiki-vote }, directed: true, probability: weighted-cascade }
  les-miserables: { graph: { dataset: les-miserables }, directed: false, probability: 0.1 }
  weighted-cover: { task: weighted-cover }
  sensors: { task: sensors }
  topics: { task: topics }
  depots: { task: depots }
shuffle: true

# A tuned learner has the best setting of the search in benchmarks/rivals.py.
algorithms:
  - lofa
  - etcg
  - dart
  - sgb
  - { use: lofa, label: tuned lofa, with: { plays_factor: 0.5 } }
  - { use: etcg, label: tuned etcg, with: { plays_factor: 0.5 } }
  - { use: dart, label: tuned dart, with: { epoch_factor: 0.125 } }
  - { use: sgb, label: tuned sgb, with: { plays_factor: 0.125, sample_factor: 4 } }
  - { use: og-opaque, label: tuned og-opaque, with: { explore_factor: 0.25, rate_factor: 512 } }
  - { use: mse3, label: tuned mse3, with: { rate_factor: 2 } }
  - thompson
  - frugal
  - uniform
k: [4]
horizons: [365, 50_000]
seeds: 10
