# The bond curve of N2 in two basis sets. Each combination of the swept values is one point, and one row of sweep.csv.
method:
  use: hartree-fock
  operator:
    use: molecule
    atoms: [[N, 0, 0, 0], [N, 0, 0, 1.1]]
    basis: cc-pvdz
sweep:
  method.operator.basis: [6-31g, cc-pvdz]
  # The z of the second atom, in ångström.
  method.operator.atoms.1.3: [1.0, 1.05, 1.1, 1.15, 1.2, 1.3]
