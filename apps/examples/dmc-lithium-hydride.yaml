# All four electrons of LiH by diffusion Monte Carlo, with Hartree-Fock nodes.
# The exact energy at this bond length, 3.015 bohr, is -8.070548 hartree.
seed: 1
method:
  use: dmc
  atoms: [[Li, 0, 0, 0], [H, 0, 0, 1.59547]]
  basis: cc-pvtz
  walkers: 500
  iterations: 6000
  timeStep: 0.02
