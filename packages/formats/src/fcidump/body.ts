import { pairIndex } from '@ergode/fermions';
import type { LineScanner } from '../line-scanner';
import { quote } from '../numbers';
import type { Header } from './header';

/** Repeats may differ by this much, and an integral this small breaks no symmetry. */
const TOLERANCE = 1e-8;

/** The blocks of a file with IUHF=1, in order. Only the core energy follows them. */
export const BLOCKS = ['(αα|αα)', '(ββ|ββ)', '(αα|ββ)', 'alpha one-electron', 'beta one-electron'] as const;

/** A square table of integrals that knows which of them the file has given. */
export class IntegralTable {
  readonly values: Float64Array;
  isEmpty = true;
  private readonly given: Uint8Array;

  constructor(
    private readonly side: number,
    private readonly symmetric = true,
  ) {
    this.values = new Float64Array(new SharedArrayBuffer(8 * side * side));
    this.given = new Uint8Array(Math.ceil((side * side) / 8));
  }

  has(row: number, column: number): boolean {
    const at = this.place(row, column);
    return (this.given[at >>> 3] & (1 << (at & 7))) !== 0;
  }

  assign(row: number, column: number, value: number, scanner: LineScanner): void {
    const at = this.place(row, column);
    if (this.has(row, column)) {
      if (Math.abs(this.values[at] - value) <= TOLERANCE) return;
      throw scanner.refusal(
        `This line repeats an integral and disagrees: it gives ${value}, and an earlier line gave ${this.values[at]}.`,
        "Orbitals must be real, with eight-fold symmetry in chemists' order. Unrestricted ones need UHF or IUHF in the header.",
      );
    }
    this.isEmpty = false;
    this.given[at >>> 3] |= 1 << (at & 7);
    this.values[row * this.side + column] = value;
    if (this.symmetric) this.values[column * this.side + row] = value;
  }

  private place(row: number, column: number): number {
    return this.symmetric && row < column ? column * this.side + row : row * this.side + column;
  }
}

/** Reads the lines after the header. */
export class Body {
  /** Alpha, then beta. */
  readonly oneBody: readonly IntegralTable[];
  /** Alpha, beta, then mixed. */
  readonly twoBody: readonly IntegralTable[];
  readonly core = new IntegralTable(1);
  /** 1 for each index that some integral has. */
  readonly used: Uint8Array;
  closedBlocks = 0;
  /** The first line whose integral the orbitals' labels forbid. */
  asymmetricLine?: number;
  /** By index in the file, with 0 for the index 0. */
  private readonly irreps: Uint8Array;

  constructor(
    private readonly scanner: LineScanner,
    private readonly header: Header,
  ) {
    const { orbitals, indices, layout } = header;
    const pairs = pairIndex(orbitals, 0);
    const [h, v] = [new IntegralTable(orbitals), new IntegralTable(pairs)];
    const restricted = layout === 'restricted';
    this.oneBody = restricted ? [h, h] : [h, new IntegralTable(orbitals)];
    this.twoBody = restricted ? [v, v, v] : [v, new IntegralTable(pairs), new IntegralTable(pairs, false)];
    this.used = new Uint8Array(indices + 1);
    this.irreps = new Uint8Array(indices + 1);
    this.irreps.set(header.irreps ?? [], 1);
    while (scanner.next()) this.readLine();
  }

  private readLine(): void {
    const { scanner, header, used, irreps } = this;
    if (scanner.fields !== 5 || scanner.startsWith('(')) throw this.misshapenLine();
    const value = scanner.real(0);
    const i = scanner.count(1);
    const j = scanner.count(2);
    const k = scanner.count(3);
    const l = scanner.count(4);
    if (Math.max(i, j, k, l) > header.indices) {
      throw scanner.refusal(`The index ${Math.max(i, j, k, l)} is above NORB = ${header.indices}.`);
    }
    if (j === 0 && k === 0 && l === 0) {
      // With i > 0 it is an orbital energy, which is no part of H.
      if (i === 0) this.readConstant(value);
      return;
    }
    if (i === 0 || j === 0 || (k === 0) !== (l === 0)) {
      throw scanner.refusal(`The indices ${i} ${j} ${k} ${l} name no integral.`, 'Orbitals are counted from 1.');
    }
    used[i] = used[j] = used[k] = used[l] = 1;
    if (header.layout === 'spin-orbitals' && ((i ^ j) | (k ^ l)) & 1) {
      if (Math.abs(value) <= TOLERANCE) return;
      throw scanner.refusal(
        'This integral turns an alpha electron into a beta one.',
        'With UHF, odd indices are alpha and even ones are beta.',
      );
    }
    if (irreps[i] ^ irreps[j] ^ irreps[k] ^ irreps[l] && Math.abs(value) > TOLERANCE) {
      this.asymmetricLine ??= scanner.line;
    }
    if (header.layout === 'spin-orbitals') this.storeSpinOrbitals(value, i - 1, j - 1, k - 1, l - 1);
    else this.storeSpatial(value, i - 1, j - 1, k - 1, l - 1);
  }

  /** Indices count from 0 here, and r is negative for a one-electron integral. */
  private storeSpatial(value: number, p: number, q: number, r: number, s: number): void {
    const { scanner, closedBlocks: block } = this;
    const table = r >= 0 ? this.twoBody[block] : this.oneBody[this.header.layout === 'blocks' ? block - 3 : 0];
    if (!table) {
      const place = block < BLOCKS.length ? `in the ${BLOCKS[block]} block` : 'after the last block';
      throw scanner.refusal(
        `A ${r >= 0 ? 'two' : 'one'}-electron integral stands ${place}.`,
        'With IUHF=1, the line "0.0 0 0 0 0" closes each of five blocks.',
      );
    }
    if (r >= 0) table.assign(pairIndex(p, q), pairIndex(r, s), value, scanner);
    else table.assign(p, q, value, scanner);
  }

  private storeSpinOrbitals(value: number, p: number, q: number, r: number, s: number): void {
    if (r < 0) return this.oneBody[p & 1].assign(p >> 1, q >> 1, value, this.scanner);
    const left = pairIndex(p >> 1, q >> 1);
    const right = pairIndex(r >> 1, s >> 1);
    const table = this.twoBody[(p ^ r) & 1 ? 2 : p & 1];
    if (p & 1) table.assign(right, left, value, this.scanner);
    else table.assign(left, right, value, this.scanner);
  }

  private readConstant(value: number): void {
    if (this.header.layout !== 'blocks' || this.closedBlocks === BLOCKS.length) {
      this.core.assign(0, 0, value, this.scanner);
    } else if (value === 0) {
      this.closedBlocks++;
    } else {
      throw this.scanner.refusal(
        `The core energy comes after ${this.closedBlocks} closed blocks, but IUHF=1 calls for five.`,
      );
    }
  }

  private misshapenLine(): Error {
    const { scanner } = this;
    if (scanner.startsWith('(')) {
      return scanner.refusal('The integrals are complex.', 'Write the integrals over real orbitals.');
    }
    return scanner.refusal(
      `Expected a value and four indices, but the line is ${quote(scanner.lineText())}.`,
      scanner.fields < 5 ? 'The line may be cut short.' : 'Two lines may have run together, or the values are complex.',
    );
  }
}
