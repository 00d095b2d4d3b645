# The paper's experiment.
# docs/readings.md gives the reason for each setting, and docs/studies.md explains the keys.
version: 1
description: The experiment of Xu and Umrawal, on a 534-node community of ego-Facebook.

graph:
  dataset: facebook
community:
  containing: "1684"
  seed: 0
  drop_ego: true
  nodes: 534
  edges: 8158
  nodes_sha256: 151ccfa2abb833dc2d6d1d8118c3432d83c173339186b70ebf59b8787f8ac0bb
  edges_sha256: 21205597cde1a588e68b81cfe1a5a4751b4c55d65d25d42bf716e30ca25bbf80
directed: true
probability: 0.1
inferred: # for the results page
  direction: One arc for each edge, from the smaller id to the larger. The source data is undirected.
  probability: 0.1 on every arc. The paper states none.
  horizons: Up to 100,000 rounds, the T of the paper's reward curves, unless this study lists others.
  LOFA: >-
    Its pseudocode, repaired so that it runs. It ranks nodes by marginal gain, as the paper's text
    says. The learner "lofa-mean" ranks them by mean reward, as the pseudocode says.
  DART: The constants that the authors of ETCG published. The paper gives none.
  why: >-
    docs/readings.md gives our reasons. We inferred some of these choices from the paper's own
    results, so agreement under them is weak evidence for the paper.

algorithms: [lofa, etcg, dart]
k: [4, 8, 16]
horizons: [20_000, 40_000, 60_000, 80_000, 100_000]
seeds: 10
