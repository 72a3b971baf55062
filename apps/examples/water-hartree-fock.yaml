# The mean field of water: its energy, dipole, point group and labelled orbitals.
# Psi4 gives -76.0571141 hartree.
method:
  use: hartree-fock
  operator: { use: molecule, atoms: { file: data/water.xyz }, basis: cc-pvtz }
