# Singlet, triplet, singlet: the default sector does not fix the total spin.
seed: 1
method:
  use: subspace-iteration
  operator: { use: fcidump, file: ../../data/h2o-631g.fcidump }
  compressor: { use: pivotal, keep: 1500 }
  states: 3
  iterations: 200
