# Spherical d functions.
seed: 1
method:
  use: hartree-fock
  operator:
    use: molecule
    atoms: { file: ../../data/water.xyz }
    basis: cc-pvdz
