# LiH at 3.015 bohr.
seed: 1
method:
  use: dmc
  atoms: [[Li, 0, 0, 0], [H, 0, 0, 1.59547]]
  basis: cc-pvtz
  walkers: 500
  iterations: 6000
  timeStep: 0.02
