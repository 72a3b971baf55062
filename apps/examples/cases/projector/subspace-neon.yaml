# The system and compression of Greene et al., section 6.2. Two levels are degenerate.
seed: 1
method:
  use: subspace-iteration
  operator: { use: fcidump, file: ../../data/ne-augccpvdz.fcidump }
  compressor: { use: pivotal, keep: 10000 }
  trial: { use: selected-ci, size: 10000 }
  states: 7
  iterations: 120
