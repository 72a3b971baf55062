# 6.7 million determinants.
seed: 1
method:
  use: davidson
  operator:
    use: molecule
    atoms: [[Ne, 0, 0, 0]]
    basis: aug-cc-pvdz
    frozen: core
