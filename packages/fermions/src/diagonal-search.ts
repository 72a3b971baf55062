import type { FermionIntegrals } from '@ergode/kernel';
import { BitStringSet } from './bit-string-set';
import { determinantEnergy, type Occupation, repulsion, SPINS } from './determinant';
import { Heap } from './heap';

/** A gain below this share of the integrals' scale is rounding. Ignoring it ends the search on a degenerate level. */
const TIE = 1e-11;

export interface SearchGoal {
  /** 1 seeks the lowest diagonal, and -1 the highest. */
  readonly sign: number;
  readonly count: number;
  readonly keepIrrep: boolean;
}

/**
 * Best-first search by single and double moves for the determinants of least E = Σ_i h_i + Σ_{i<j} W_ij.
 * For one determinant it is steepest descent. Spin orbital p < n is alpha, and n + p is beta.
 */
class DiagonalSearch {
  private readonly n: number;
  private readonly h: Float64Array;
  /** W_pq at `p * 2n + q`. */
  private readonly w: Float64Array;
  /** Half the least W_pq over q of the same spin, then of the other spin: W_pq ≥ floor[p] + floor[q]. */
  private readonly floors: readonly Float64Array[];
  private readonly irreps: Uint8Array;
  private readonly tie: number;

  private readonly seen: BitStringSet;
  /** The best so far, with the worst of them on top. */
  private readonly best = new Heap();
  private readonly unexpanded = new Heap();
  /** A determinant must lie below this to join the best. */
  private cutoff = Infinity;

  // The determinant that is being expanded. `occupied` and `empty` list alpha before beta.
  private readonly bits: Int32Array;
  private readonly occupied: Int32Array;
  private readonly empty: Int32Array;
  /** Spin s owns the part of `empty` from `emptyStart[s]` to `emptyStart[s + 1]`. */
  private readonly emptyStart: Int32Array;
  private readonly fock: Float64Array;
  /** At `4 x + 2 unlike + s`: the least (f_a + floor_a) / 2 − W_ia over empty a of spin s, for i = `occupied[x]`. */
  private readonly cheapest: Float64Array;
  /** The cost of filling each empty orbital once two electrons are out. */
  private readonly costs: Float64Array;
  /** The empty orbitals that are cheap enough: `listed[irrep]` of them from `irrep * 2n`. */
  private readonly shortlist: Int32Array;
  private readonly listed = new Int32Array(8);

  constructor(
    private readonly integrals: FermionIntegrals,
    private readonly goal: SearchGoal,
  ) {
    const { orbitals: n, electrons, oneBody, orbitalIrreps } = integrals;
    const m = 2 * n;
    this.n = n;
    this.h = new Float64Array(m);
    this.w = new Float64Array(m * m);
    this.floors = [new Float64Array(m).fill(Infinity), new Float64Array(m).fill(Infinity)];
    this.irreps = new Uint8Array(m);
    let scale = 0;
    for (let p = 0; p < m; p++) {
      const spin = SPINS[p < n ? 0 : 1];
      this.h[p] = goal.sign * oneBody[spin][(p % n) * (n + 1)];
      if (goal.keepIrrep) this.irreps[p] = orbitalIrreps[spin][p % n];
      for (let q = 0; q < m; q++) {
        if (q === p) continue;
        const other = SPINS[q < n ? 0 : 1];
        const value = goal.sign * repulsion(integrals, p % n, spin, q % n, other);
        const floor = this.floors[other === spin ? 0 : 1];
        this.w[p * m + q] = value;
        floor[p] = Math.min(floor[p], value / 2);
        scale = Math.max(scale, Math.abs(value), Math.abs(this.h[p]));
      }
    }
    const total = electrons.alpha + electrons.beta;
    this.tie = TIE * scale * total;
    this.bits = new Int32Array(Math.ceil(m / 32));
    this.seen = new BitStringSet(this.bits.length);
    this.occupied = new Int32Array(total);
    this.empty = new Int32Array(m - total);
    this.emptyStart = Int32Array.of(0, n - electrons.alpha, m - total);
    this.fock = new Float64Array(m);
    this.cheapest = new Float64Array(4 * total);
    this.costs = new Float64Array(m);
    this.shortlist = new Int32Array(8 * m);
  }

  run(starts: readonly Occupation[]): Occupation[] {
    const electronic = { ...this.integrals, constant: 0 };
    for (const start of starts) {
      this.bits.fill(0);
      for (const p of start.alpha) this.flip(p);
      for (const p of start.beta) this.flip(this.n + p);
      const energy = this.goal.sign * determinantEnergy(electronic, start);
      if (energy < this.cutoff) this.offer(energy);
    }
    while (this.unexpanded.size > 0 && this.unexpanded.leastPriority <= -this.best.leastPriority) {
      const energy = this.unexpanded.leastPriority;
      this.load(this.unexpanded.pop());
      this.prepareMoves();
      this.trySingles(energy);
      this.tryDoubles(energy);
    }
    const found: Occupation[] = [];
    while (this.best.size > 0) {
      this.load(this.best.pop());
      const occupation: Occupation = { alpha: [], beta: [] };
      for (const p of this.occupied) occupation[p < this.n ? 'alpha' : 'beta'].push(p % this.n);
      found.push(occupation);
    }
    return found.reverse();
  }

  private flip(p: number): void {
    this.bits[p >> 5] ^= 1 << (p & 31);
  }

  /** Puts the determinant in `bits` among the best, unless it was met before. */
  private offer(energy: number): void {
    const index = this.seen.add(this.bits);
    if (index < 0) return;
    this.unexpanded.push(index, energy);
    this.best.push(index, -energy);
    if (this.best.size > this.goal.count) this.best.pop();
    if (this.best.size === this.goal.count) this.cutoff = -this.best.leastPriority - this.tie;
  }

  private load(index: number): void {
    const { bits, occupied, empty } = this;
    this.seen.read(index, bits);
    for (let p = 0, x = 0, y = 0; p < 2 * this.n; p++) {
      if ((bits[p >> 5] >>> (p & 31)) & 1) occupied[x++] = p;
      else empty[y++] = p;
    }
  }

  private prepareMoves(): void {
    const { fock, w, occupied, empty, emptyStart, cheapest } = this;
    const [likeFloor, unlikeFloor] = this.floors;
    const m = fock.length;
    fock.set(this.h);
    for (let x = 0; x < occupied.length; x++) {
      for (let p = 0, row = occupied[x] * m; p < m; p++) fock[p] += w[row + p];
    }
    for (let x = 0; x < occupied.length; x++) {
      for (let spin = 0; spin < 2; spin++) {
        let like = Infinity;
        let unlike = Infinity;
        for (let y = emptyStart[spin]; y < emptyStart[spin + 1]; y++) {
          const a = empty[y];
          const share = fock[a] / 2 - w[occupied[x] * m + a];
          if (share + likeFloor[a] / 2 < like) like = share + likeFloor[a] / 2;
          if (share + unlikeFloor[a] / 2 < unlike) unlike = share + unlikeFloor[a] / 2;
        }
        cheapest[4 * x + spin] = like;
        cheapest[4 * x + 2 + spin] = unlike;
      }
    }
  }

  /** i → a changes the energy by f_a − f_i − W_ia. */
  private trySingles(energy: number): void {
    const { fock, w, occupied, empty, emptyStart, irreps } = this;
    for (let x = 0; x < occupied.length; x++) {
      const i = occupied[x];
      const spin = i < this.n ? 0 : 1;
      for (let y = emptyStart[spin]; y < emptyStart[spin + 1]; y++) {
        const a = empty[y];
        const moved = energy + fock[a] - fock[i] - w[i * fock.length + a];
        if (irreps[a] === irreps[i] && moved < this.cutoff) this.offerFlipped(i, a, moved);
      }
    }
  }

  private offerFlipped(p: number, q: number, energy: number): void {
    this.flip(p);
    this.flip(q);
    this.offer(energy);
    this.flip(p);
    this.flip(q);
  }

  /** Taking out i and j changes the energy by W_ij − f_i − f_j. Most pairs cannot be put back cheaply enough. */
  private tryDoubles(energy: number): void {
    const { fock, w, occupied, cheapest, n } = this;
    for (let x = 0; x < occupied.length; x++) {
      const i = occupied[x];
      const iSpin = i < n ? 0 : 1;
      for (let z = x + 1; z < occupied.length; z++) {
        const j = occupied[z];
        const jSpin = j < n ? 0 : 1;
        const without = energy - fock[i] - fock[j] + w[i * fock.length + j];
        const kind = 2 * (iSpin ^ jSpin);
        const first = cheapest[4 * x + kind + iSpin] + cheapest[4 * z + kind + iSpin];
        const second = cheapest[4 * x + kind + jSpin] + cheapest[4 * z + kind + jSpin];
        if (without + first + second < this.cutoff) this.refill(i, j, without, first);
      }
    }
  }

  /** Filling a and b adds c_a + c_b + W_ab, with c_a = f_a − W_ia − W_ja. `bound` is at most any c_a + floor_a. */
  private refill(i: number, j: number, without: number, bound: number): void {
    const { fock, w, empty, emptyStart, irreps, costs, shortlist, listed, n } = this;
    const m = fock.length;
    const aSpin = i < n ? 0 : 1;
    const bSpin = j < n ? 0 : 1;
    const floor = this.floors[aSpin ^ bSpin];
    for (let irrep = 0; irrep < 8; irrep++) listed[irrep] = 0;
    let least = Infinity;
    for (let y = emptyStart[bSpin]; y < emptyStart[bSpin + 1]; y++) {
      const b = empty[y];
      costs[b] = fock[b] - w[i * m + b] - w[j * m + b];
      if (without + bound + costs[b] + floor[b] >= this.cutoff) continue;
      shortlist[irreps[b] * m + listed[irreps[b]]++] = b;
      if (costs[b] + floor[b] < least) least = costs[b] + floor[b];
    }
    if (least === Infinity) return;
    const holes = irreps[i] ^ irreps[j];
    this.flip(i);
    this.flip(j);
    for (let y = emptyStart[aSpin]; y < emptyStart[aSpin + 1]; y++) {
      const a = empty[y];
      const withA = without + fock[a] - w[i * m + a] - w[j * m + a];
      if (withA + floor[a] + least >= this.cutoff) continue;
      const irrep = holes ^ irreps[a];
      for (let k = irrep * m + listed[irrep] - 1; k >= irrep * m && shortlist[k] > a; k--) {
        const b = shortlist[k];
        const moved = withA + costs[b] + w[a * m + b];
        if (moved < this.cutoff) this.offerFlipped(a, b, moved);
      }
    }
    this.flip(i);
    this.flip(j);
  }
}

/** Up to `goal.count` determinants that moves reach from `starts`, the best first. */
export function searchDiagonal(
  integrals: FermionIntegrals,
  starts: readonly Occupation[],
  goal: SearchGoal,
): Occupation[] {
  return new DiagonalSearch(integrals, goal).run(starts);
}
