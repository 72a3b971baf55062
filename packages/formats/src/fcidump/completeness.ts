import { pairIndex } from '@ergode/fermions';
import type { LineScanner } from '../line-scanner';
import { BLOCKS, type Body } from './body';
import type { Header } from './header';
import type { Namelist } from './namelist';

/**
 * A molecule's orbitals have exchange integrals, and repel themselves each by its own amount. A lattice model's do
 * not, and its file may well lack a core energy and the diagonal of h.
 */
function looksMolecular(body: Body, orbitals: number): boolean {
  const pairs = pairIndex(orbitals, 0);
  const exchange = (p: number, q: number): number => body.twoBody[0].values[pairIndex(p, q) * (pairs + 1)];
  const all = [...Array(orbitals).keys()];
  return (
    all.every((p) => exchange(p, p) > 0) &&
    all.some((p) => exchange(p, p) !== exchange(0, 0)) &&
    all.some((p) => p > 0 && exchange(p, 0) !== 0)
  );
}

/** The format has no end mark. Programs write h and then the core energy last, so a cut shows in what is missing. */
export function checkCompleteness(
  { namelist, header, scanner, body }: { namelist: Namelist; header: Header; scanner: LineScanner; body: Body },
  warn: (message: string) => void,
): void {
  if (header.layout === 'blocks' && body.closedBlocks < BLOCKS.length) {
    throw scanner.refusal(`The file is cut short: it ends in the ${BLOCKS[body.closedBlocks]} block.`);
  }
  if (body.oneBody.some((table) => table.isEmpty)) {
    const which = body.oneBody.every((table) => table.isEmpty) ? '' : ' for one of the spins';
    throw scanner.refusal(
      `The file has no one-electron integrals${which}, so it seems to be cut short.`,
      'Write it again. If they really are all zero, list one of them as 0.0.',
    );
  }
  const unused = body.used.indexOf(0, 1);
  if (unused > 0) {
    throw namelist.refusal('NORB', `NORB is ${header.indices}, but orbital ${unused} has no integrals.`);
  }
  if (body.twoBody.some((table) => table.isEmpty)) {
    warn('Two-electron integrals are absent, for all spins or for one pair of them, and are taken as 0.');
  }
  if (!body.core.isEmpty || !looksMolecular(body, header.orbitals)) return;
  for (let p = 0; p < header.orbitals; p++) {
    if (body.oneBody.every((table) => table.has(p, p))) continue;
    throw scanner.refusal(
      'The file seems to be cut short: it has no core energy, and only some of the one-electron integrals h(i,i).',
      'Write it again. If it is whole, add the line "0.0 0 0 0 0".',
    );
  }
  warn('The core energy (the line with indices 0 0 0 0) is absent and is taken as 0. The file may be cut short.');
}
