# A point mass spreading in the same medium.
seed: 1
method:
  use: fri-exponential
  operator: { use: matrix, file: ../../data/drift-30x30.mtx }
  start: { entries: [[315, 1]] }
  at: [2, 6]
  compressor: { use: pivotal, keep: 120 }
  projections:
    - ones
    - { entries: [[315, 1]] }
    - { entries: [[405, 1]] }
