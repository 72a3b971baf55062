# Truncation is biased, and the run must say so.
seed: 1
method:
  use: fri
  operator: { use: fcidump, file: ../../data/h2o-631g.fcidump }
  compressor: { use: truncate, keep: 1000 }
  iterations: 200
