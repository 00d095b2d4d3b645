# Supports the verdict on the paper, in results/README.md.
extends: paper
description: The paper's grid under eight readings, which are four settings of the network and two of LOFA.
algorithms: [lofa, lofa-mean, etcg, dart]
seeds: 20
variants:
  directed-0.1: { directed: true, probability: 0.1 }
  undirected-0.1: { directed: false, probability: 0.1 }
  directed-weighted: { directed: true, probability: weighted-cascade }
  undirected-weighted: { directed: false, probability: weighted-cascade }
