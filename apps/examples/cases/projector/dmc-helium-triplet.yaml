# The Hartree-Fock node of 1s2s, r1 = r2, is exact.
seed: 1
method:
  use: dmc
  atoms: [[He, 0, 0, 0]]
  multiplicity: 3
  basis: aug-cc-pvdz
  walkers: 500
  iterations: 40000
  timeStep: 0.02
