# H2+ at 2 bohr.
seed: 1
method:
  use: dmc
  atoms: [[H, 0, 0, 0], [H, 0, 0, 1.058354]]
  charge: 1
  walkers: 500
  iterations: 10000
  timeStep: 0.02
