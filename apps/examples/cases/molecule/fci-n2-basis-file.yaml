# D2h, degenerate orbitals, a frozen core and a basis read from a file.
seed: 1
method:
  use: davidson
  operator:
    use: molecule
    atoms: [[N, 0, 0, 0], [N, 0, 0, 1.098]]
    basis: { file: nitrogen-sto-3g.gbs }
    frozen: core
