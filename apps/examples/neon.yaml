# The exact ground-state energy of neon in aug-cc-pVDZ: 6.7 million determinants.
# Deterministic full CI gives -128.7094755 hartree.
seed: 1
method:
  use: fri
  operator: { use: fcidump, file: data/ne-augccpvdz.fcidump }
  compressor: { use: pivotal, keep: 15000 }
  matrixCompressor: { use: pivotal, keep: 50000 }
  trial: { use: selected-ci, size: 4000 }
  initiator: 1
  iterations: 900
