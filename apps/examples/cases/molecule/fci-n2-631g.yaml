# 2.4 million determinants.
seed: 1
method:
  use: davidson
  operator:
    use: molecule
    atoms: [[N, 0, 0, 0], [N, 0, 0, 1.098]]
    basis: 6-31g
    frozen: core
