# 61,441 determinants, of which 1,500 are kept.
seed: 1
method:
  use: fri
  operator: { use: fcidump, file: ../../data/h2o-631g.fcidump }
  compressor: { use: pivotal, keep: 1500 }
  iterations: 400
