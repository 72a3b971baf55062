# A sector other than the ground state's.
seed: 1
method:
  use: davidson
  operator: { use: fcidump, file: ../../data/h2o-sto3g.fcidump, irrep: 2 }
  states: 3
