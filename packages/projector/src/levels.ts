import type { Results, SparseBlock, SparseColumns } from '@ergode/kernel';

/** CODATA 2018. */
const ELECTRONVOLTS_PER_HARTREE = 27.211386245988;
const MULTIPLETS = ['singlet', 'doublet', 'triplet', 'quartet', 'quintet', 'sextet', 'septet', 'octet', 'nonet'];
/** A state whose 2S is further than this from a possible value has no one spin. */
const SPIN_SLACK = 0.3;
const MOST_LEADING = 4;
/** Coefficients below this share of the largest do not lead. */
const LEAST_LEADING_SHARE = 0.25;
const TABLE = 'levels';

type Errors = readonly (number | null)[];

/** The lowest levels of a Hamiltonian, or the extreme eigenvalues of a plain matrix. */
export interface Levels {
  readonly values: readonly number[];
  /** Of the values, and of each later value less the first. A deterministic method has none. */
  readonly errors?: Readonly<Record<'values' | 'excitations', Errors> & { spinSquared?: Errors }>;
  readonly note?: string;
  readonly spinSquared?: readonly number[];
  /** For each level, a block whose one column holds its largest entries, or more. The whole vector has norm 1. */
  readonly vectors: readonly SparseBlock[];
}

function spinName(spinSquared: number, twiceProjection: number): string {
  const twiceSpin = Math.sqrt(1 + 4 * Math.max(0, spinSquared)) - 1;
  const nearest = 2 * Math.round((twiceSpin - twiceProjection) / 2) + twiceProjection;
  if (Math.abs(twiceSpin - nearest) > SPIN_SLACK) return 'mixed spin';
  return MULTIPLETS[nearest] ?? `spin ${nearest / 2}`;
}

/** Such as "0.97 2220 - 0.25 2202", with the first coefficient positive. */
function leadingStates(operator: SparseColumns, { count, keys, columns: [values] }: SparseBlock): string {
  let largest = 0;
  for (let i = 0; i < count; i++) largest = Math.max(largest, Math.abs(values[i]));
  const leading: number[] = [];
  for (let i = 0; i < count; i++) if (Math.abs(values[i]) >= LEAST_LEADING_SHARE * largest) leading.push(i);
  leading.sort((i, j) => Math.abs(values[j]) - Math.abs(values[i]));
  const terms = leading.slice(0, MOST_LEADING).map((i, rank) => {
    const sign = rank === 0 ? '' : values[i] * values[leading[0]] < 0 ? '- ' : '+ ';
    const state = operator.formatState(keys.subarray(i * operator.keyWords, (i + 1) * operator.keyWords));
    return `${sign}${Math.abs(values[i]).toPrecision(2)} |${state}>`;
  });
  return terms.join(' ');
}

/** The results that every method with several states gives, under the same names. */
export function levelResults(operator: SparseColumns, { values, errors, note, spinSquared, vectors }: Levels): Results {
  const { hamiltonian, unit, spin, irrep } = operator;
  const results: Results = {
    [hamiltonian ? 'energy' : 'eigenvalue']: { value: values, error: errors?.values, unit, note, table: TABLE },
  };
  if (hamiltonian && values.length > 1) {
    const gaps = values.slice(1).map((value) => value - values[0]);
    results.excitation = { value: gaps, error: errors?.excitations, unit, table: TABLE };
    if (unit === 'hartree') {
      results.excitationEv = {
        value: gaps.map((gap) => gap * ELECTRONVOLTS_PER_HARTREE),
        error: errors?.excitations.map((error) => error && error * ELECTRONVOLTS_PER_HARTREE),
        unit: 'eV',
        table: TABLE,
      };
    }
  }
  const spins = spin && spinSquared?.map((each) => spinName(each, spin.twiceProjection));
  if (spins || irrep) {
    results.label = { value: values.map((_, j) => [spins?.[j], irrep].filter(Boolean).join(' ')), table: TABLE };
  }
  results.leading = { value: vectors.map((vector) => leadingStates(operator, vector)) };
  if (spinSquared) results.spinSquared = { value: spinSquared, error: errors?.spinSquared, detail: true };
  return results;
}
