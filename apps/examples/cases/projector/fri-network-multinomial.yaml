# The dominant eigenvalue of a nonsymmetric matrix.
seed: 1
method:
  use: fri
  operator: { use: matrix, file: ../../data/network.mtx }
  compressor: { use: multinomial, keep: 150 }
  iterations: 8000
