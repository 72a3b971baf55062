# The steady state of a point source in a drifting, decaying medium.
seed: 1
method:
  use: fri-solve
  operator: { use: matrix, file: ../../data/drift-30x30.mtx }
  rhs: { entries: [[315, -1]] }
  compressor: { use: pivotal, keep: 100 }
  iterations: 20000
  projections:
    - ones
    - { entries: [[315, 1]] }
    - { entries: [[465, 1]] }
