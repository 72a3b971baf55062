# The default sector holds singlets and triplets.
seed: 1
method:
  use: davidson
  operator: { use: fcidump, file: ../../data/h2o-631g.fcidump }
  states: 3
