# 6.7 million determinants.
seed: 1
method:
  use: fri
  operator: { use: fcidump, file: ../../data/ne-augccpvdz.fcidump }
  compressor: { use: pivotal, keep: 10000 }
  initiator: 1
  iterations: 600
