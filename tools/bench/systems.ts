/** One problem, in the forms that each program takes. Paths are relative to the repository. */
export interface System {
  readonly experiment: string;
  readonly fcidump: string;
  /** Correlated electrons, in a closed-shell, totally symmetric state. */
  readonly electrons: number;
  /** In hartree. */
  readonly hartreeFock: number;
  readonly exact: number;
  /** Lines of an XYZ file. */
  readonly geometry: string;
  readonly basis: string;
}

export const neon: System = {
  experiment: 'apps/examples/neon.yaml',
  fcidump: 'apps/examples/data/ne-augccpvdz.fcidump',
  electrons: 8,
  hartreeFock: -128.496349731,
  exact: -128.709475548,
  geometry: 'Ne 0 0 0',
  basis: 'aug-cc-pvdz',
};

/** Ten times the sizes of the neon example. */
export const TENFOLD = { keep: 150_000, samples: 500_000 };

export function sizes({ keep, samples }: { keep: number; samples: number }): Record<string, number> {
  return { 'method.compressor.keep': keep, 'method.matrixCompressor.keep': samples };
}
