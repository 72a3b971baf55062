# An atom.
seed: 1
method:
  use: davidson
  operator:
    use: molecule
    atoms: [[Ne, 0, 0, 0]]
    basis: cc-pvdz
    frozen: core
