/** D2h or a subgroup, in its standard axes. In an operation or a parity, bits 0, 1 and 2 stand for x, y and z. */
export interface PointGroup {
  readonly name: string;
  /** The axes that each operation reverses. The identity is first. */
  readonly operations: readonly number[];
  /** In Molpro's order, in which they multiply by XOR. */
  readonly irrepNames: readonly string[];
  /** For each irrep, the axes in which one of its functions is odd. */
  readonly parities: readonly number[];
}

const group = (name: string, operations: number[], irreps: string, parities: number[]): PointGroup => ({
  name,
  operations,
  irrepNames: irreps.split(' '),
  parities,
});

export const NO_SYMMETRY = group('C1', [0], 'A', [0]);

/** Of the groups that a molecule has, the first in this list is used. */
export const POINT_GROUPS: readonly PointGroup[] = [
  group('D2h', [0, 1, 2, 3, 4, 5, 6, 7], 'Ag B3u B2u B1g B1u B2g B3g Au', [0, 1, 2, 3, 4, 5, 6, 7]),
  group('C2v', [0, 1, 2, 3], 'A1 B1 B2 A2', [0, 1, 2, 3]),
  group('C2h', [0, 3, 4, 7], 'Ag Au Bu Bg', [0, 4, 1, 5]),
  group('D2', [0, 3, 5, 6], 'A B3 B2 B1', [0, 1, 2, 3]),
  group('Cs', [0, 4], `A' A"`, [0, 4]),
  group('C2', [0, 3], 'A B', [0, 1]),
  group('Ci', [0, 7], 'Ag Au', [0, 1]),
  NO_SYMMETRY,
];

/** The sign that an operation gives to a function with this parity. */
export function character(parity: number, operation: number): number {
  const odd = parity & operation;
  return (odd ^ (odd >> 1) ^ (odd >> 2)) & 1 ? -1 : 1;
}
