# This step would converge to the top of the spectrum.
seed: 1
method:
  use: fri
  operator: { use: fcidump, file: ../../data/h2o-631g.fcidump }
  compressor: { use: pivotal, keep: 1500 }
  timeStep: 1
  iterations: 400
