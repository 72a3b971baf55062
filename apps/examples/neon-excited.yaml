# The four lowest gerade levels of neon in aug-cc-pVDZ: the ground state, and triplets from 2p to 3p.
seed: 1
method:
  use: subspace-iteration
  operator: { use: fcidump, file: data/ne-augccpvdz.fcidump }
  states: 4
  compressor: { use: pivotal, keep: 15000 }
  matrixCompressor: { use: pivotal, keep: 50000 }
  trial: { use: selected-ci, size: 4000 }
  initiator: 1
  iterations: 1500
