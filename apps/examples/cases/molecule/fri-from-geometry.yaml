# From an XYZ file to a full CI energy in one run.
seed: 1
method:
  use: fri
  operator:
    use: molecule
    atoms: { file: ../../data/water.xyz }
    basis: 6-31g
    frozen: 1
  compressor: { use: pivotal, keep: 1500 }
  iterations: 400
