# An open shell. The sector is that of the ROHF determinant, B1.
seed: 1
method:
  use: davidson
  operator:
    use: molecule
    atoms: [[N, 0, 0, 0], [H, 0, 0.803, 0.634], [H, 0, -0.803, 0.634]]
    basis: 6-31g
    frozen: core
