# The Hartree-Fock nodes of lithium are nearly exact.
seed: 1
method:
  use: dmc
  atoms: [[Li, 0, 0, 0]]
  basis: cc-pvtz
  walkers: 500
  iterations: 10000
  timeStep: 0.01
