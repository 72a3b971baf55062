# 27.9 million determinants: the first entry of Table 2 in Greene et al.
seed: 1
method:
  use: fri
  operator: { use: fcidump, file: ../../data/c2-ccpvdz.fcidump }
  compressor: { use: pivotal, keep: 20000 }
  initiator: 1
  iterations: 300
