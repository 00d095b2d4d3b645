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
inferred:
  direction: >-
    The paper's model is a directed graph, but its source data is undirected. Our main reading is one
    arc for each edge, from the smaller id to the larger, which gives the paper's count of 8,158.
    Against it, the second author's code for the offline problem runs Facebook undirected.
  probability: >-
    The paper states none. Our main reading is 0.1 on every arc. Of four settings that we tried, we
    judged it closest to the paper's account of its own curves, so agreement under it is weak
    evidence. Against it, that same code uses 1 / in-degree.
  horizons: >-
    The paper's list runs to 1,000,000 rounds, but its reward curves are for 100,000. Our main reading
    stops at 100,000, and the study "long" runs the list as printed.
  LOFA: >-
    The pseudocode does not run as printed, so we repaired it in seven places. One repair decides the
    size of its lead: we rank nodes by marginal gain, as the paper's text does, where the pseudocode
    has plain means. That also fits the paper's account of its results better. The learner
    "lofa-mean" keeps the plain means.
  DART: >-
    The paper gives no constants, so we take those that the authors of ETCG published. With them, on
    the paper's network and up to 100,000 rounds, DART never accepted or rejected a node in our runs.
    It plays random groups, and then takes the k best means.

algorithms: [lofa, etcg, dart]
k: [4, 8, 16]
horizons: [20_000, 40_000, 60_000, 80_000, 100_000]
seeds: 10
