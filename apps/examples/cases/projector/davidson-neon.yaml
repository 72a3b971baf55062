# 6.7 million determinants, without a stored matrix.
seed: 1
method:
  use: davidson
  operator: { use: fcidump, file: ../../data/ne-augccpvdz.fcidump }
