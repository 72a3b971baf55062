# A state of another irrep, over the orbitals of the ground state.
seed: 1
method:
  use: davidson
  operator:
    use: molecule
    atoms: [[N, 0, 0, 0], [H, 0, 0.803, 0.634], [H, 0, -0.803, 0.634]]
    basis: 6-31g
    frozen: core
    irrep: A1
