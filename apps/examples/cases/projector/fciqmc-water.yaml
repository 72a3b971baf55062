# Integer walkers with the initiator rule.
seed: 1
method:
  use: fciqmc
  operator: { use: fcidump, file: ../../data/h2o-631g.fcidump }
  walkers: 5000
  initiator: 3
  iterations: 4000
