# From a geometry to the four lowest A1 levels of water, by stochastic full CI in 6-31G.
seed: 1
method:
  use: subspace-iteration
  operator: { use: molecule, atoms: { file: data/water.xyz }, basis: 6-31g, frozen: core }
  states: 4
  compressor: { use: pivotal, keep: 4000 }
  matrixCompressor: { use: pivotal, keep: 40000 }
  trial: { use: selected-ci, size: 3000 }
  initiator: 1
  iterations: 800
