import { hartreeFockIrrep } from '@ergode/fermions';
import type { BySpin, FermionIntegrals, InputFile } from '@ergode/kernel';
import { LineScanner } from '../line-scanner';
import { decodeText } from '../text';
import { Body } from './body';
import { checkCompleteness } from './completeness';
import { type Header, readHeader } from './header';
import { Namelist } from './namelist';

export interface Fcidump {
  /**
   * In the file's own sector, which may be empty. Without a stated irrep it is that of the Hartree-Fock state.
   * The tables are on `SharedArrayBuffer`s.
   */
  readonly integrals: FermionIntegrals;
  /** The line of ISYM, if that set the sector's irrep. */
  readonly irrepLine?: number;
  /** How ORBSYM counts irreps: from 1, from 0 as PySCF does, or not at all if it is absent or was set aside. */
  readonly labels: 'from-one' | 'from-zero' | 'none';
  readonly warnings: readonly string[];
}

function irrepsBySpin(header: Header, irreps: Uint8Array): BySpin<Uint8Array> {
  if (header.layout !== 'spin-orbitals') return { alpha: irreps, beta: irreps };
  return { alpha: irreps.filter((_, i) => i % 2 === 0), beta: irreps.filter((_, i) => i % 2 === 1) };
}

/** Reads the format of Knowles and Handy (1989). It refuses integrals that need more than `memory` bytes. */
export function readFcidump(file: InputFile, memory = Infinity): Fcidump {
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(`${file.path}: ${message}`);
  const text = decodeText(file);
  const namelist = new Namelist(file.path, text);
  const header = readHeader(namelist, memory, warn);
  const scanner = new LineScanner(file.path, text, '!#', namelist.end);
  const body = new Body(scanner, header);
  checkCompleteness({ namelist, header, scanner, body }, warn);

  if (body.asymmetricLine) {
    warn(`The integral on line ${body.asymmetricLine} breaks the symmetry that ORBSYM states, so no symmetry is used.`);
  }
  const irreps = body.asymmetricLine ? undefined : header.irreps;
  const integrals: FermionIntegrals = {
    orbitals: header.orbitals,
    electrons: header.electrons,
    restricted: header.layout === 'restricted',
    constant: body.core.values[0],
    oneBody: { alpha: body.oneBody[0].values, beta: body.oneBody[1].values },
    twoBody: { alpha: body.twoBody[0].values, beta: body.twoBody[1].values, mixed: body.twoBody[2].values },
    orbitalIrreps: irrepsBySpin(header, irreps ?? new Uint8Array(header.indices)),
    irrep: 0,
    unit: 'hartree',
  };

  const isym = namelist.integer('ISYM') ?? 0;
  if (!irreps) {
    if (isym > 1) warn(`ISYM = ${isym} is ignored, since the orbitals have no usable symmetry labels.`);
    return { integrals, labels: 'none', warnings };
  }
  if (isym < 0 || isym > 8) throw namelist.refusal('ISYM', `ISYM is ${isym}, but irreps run from 1 to 8.`);
  const irrep = isym > 0 ? isym - 1 : hartreeFockIrrep(integrals);
  return {
    integrals: { ...integrals, irrep },
    irrepLine: isym > 0 ? namelist.lineOf('ISYM') : undefined,
    labels: header.zeroBasedLabels ? 'from-zero' : 'from-one',
    warnings,
  };
}
