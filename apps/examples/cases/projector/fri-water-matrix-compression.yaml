# About 30,000 of the 1.2 million matrix elements are evaluated per step.
seed: 1
method:
  use: fri
  operator: { use: fcidump, file: ../../data/h2o-631g.fcidump }
  compressor: { use: pivotal, keep: 3000 }
  matrixCompressor: { use: pivotal, keep: 30000 }
  initiator: 1
  iterations: 1000
