# Two frozen cores.
seed: 1
method:
  use: davidson
  operator:
    use: molecule
    atoms: [[C, 0, 0, 0], [O, 0, 0, 1.205], [H, 0, 0.943, -0.587], [H, 0, -0.943, -0.587]]
    basis: sto-3g
    frozen: core
