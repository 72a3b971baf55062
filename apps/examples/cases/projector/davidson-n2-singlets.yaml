# The two core orbitals are numbers 1 and 6 in the file. A quintet lies between the first two singlets.
seed: 1
method:
  use: davidson
  operator: { use: fcidump, file: ../../data/n2-sto3g.fcidump, frozen: 2 }
  states: 3
  totalSpin: 0
