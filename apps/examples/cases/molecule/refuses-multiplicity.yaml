# Ten electrons cannot form a doublet.
seed: 1
method:
  use: hartree-fock
  operator:
    use: molecule
    atoms: { file: ../../data/water.xyz }
    basis: sto-3g
    multiplicity: 2
