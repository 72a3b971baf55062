# Ten electrons. The exact energy is near -128.937.
seed: 1
method:
  use: dmc
  atoms: [[Ne, 0, 0, 0]]
  basis: cc-pvtz
  walkers: 500
  iterations: 4000
  timeStep: 0.004
