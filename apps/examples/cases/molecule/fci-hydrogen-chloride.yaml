# A second-row atom, with five frozen orbitals.
seed: 1
method:
  use: davidson
  operator:
    use: molecule
    atoms: [[Cl, 0, 0, 0], [H, 0, 0, 1.275]]
    basis: 6-31g
    frozen: core
