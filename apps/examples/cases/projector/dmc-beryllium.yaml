# Hartree-Fock nodes leave beryllium 10 millihartree above its exact energy, -14.66736.
seed: 1
method:
  use: dmc
  atoms: [[Be, 0, 0, 0]]
  basis: cc-pvtz
  walkers: 500
  iterations: 8000
  timeStep: 0.02
