import { BATCH_SIZE, type Context, InputError, type SparseBlock, type SparseColumns } from '@ergode/kernel';
import { gatherJoined } from '@ergode/numerics';
import { diagonalOf, type EngineSettings, type GivenVector, type Iterate, ProjectorEngine } from '@ergode/projector';
import { withRoom } from '@ergode/sparse-vector';
import { projecting } from '../projections';

export interface LinearSystem {
  readonly settings: EngineSettings;
  readonly rhs: SparseBlock;
  readonly start: SparseBlock | undefined;
  readonly relaxation: number;
  readonly projections: readonly GivenVector[];
  /** Whether to give the whole iterate at each step. The operator is then `indexed`. */
  readonly whole: boolean;
}

/** The diagonal of a numbered matrix up to this size is checked before the run. */
const MOST_CHECKED = 2 ** 24;

function refuseZero(operator: SparseColumns, keys: Uint32Array, diagonal: Float64Array): void {
  const at = diagonal.indexOf(0);
  if (at < 0) return;
  const state = operator.formatState(keys.subarray(at * operator.keyWords, (at + 1) * operator.keyWords));
  throw new InputError(`The diagonal is zero at the state ${state}, and the Jacobi iteration divides by it.`, {
    option: 'operator',
    hint: 'Reorder the equations so that the large entries lie on the diagonal.',
  });
}

export function checkDiagonal(operator: SparseColumns): void {
  const { indexed, dimension, keyWords } = operator;
  if (!indexed || dimension > MOST_CHECKED) return;
  for (let first = 0; first < dimension; first += BATCH_SIZE) {
    const keys = new Uint32Array(Math.min(BATCH_SIZE, dimension - first) * keyWords);
    for (let at = 0; at < keys.length; at += keyWords) keys[at] = first + at / keyWords;
    refuseZero(operator, keys, diagonalOf(operator, keys));
  }
}

/** x ← Φ(x) + ω D⁻¹ (b − A Φ(x)). Lim and Weare (2017), section 3.2. */
export class Jacobi {
  private readonly engine: ProjectorEngine;
  private readonly rhs: Record<number, SparseBlock>;
  private readonly project: () => number[];
  private diagonal: Float64Array = new Float64Array(0);

  constructor(
    private readonly system: LinearSystem,
    context: Context,
  ) {
    this.engine = new ProjectorEngine(system.settings, context);
    this.rhs = this.engine.space.split(system.rhs);
    this.project = projecting(system.projections, this.engine.product);
  }

  begin(): Iterate {
    return this.engine.start(this.system.start ?? { ...this.system.rhs, count: 0 });
  }

  /** The projections and the whole vector are those before compression, which only adds noise to them. */
  advance(iterate: Iterate): {
    projections: number[];
    whole: Float64Array | undefined;
    states: number;
    samples: number;
  } {
    const { engine, system } = this;
    const { operator } = system.settings;
    engine.multiply(iterate, 0, -1, [1]);
    engine.product.add(this.rhs, 1);
    for (const [shard, { count, columns }] of Object.entries(iterate.shards)) {
      const table = engine.product.tables[Number(shard)];
      const keys = table.keys();
      const diagonal = diagonalOf(operator, keys, (this.diagonal = withRoom(this.diagonal, table.count)));
      refuseZero(operator, keys, diagonal.subarray(0, table.count));
      const values = table.column(0);
      for (let i = 0; i < values.length; i++) values[i] *= system.relaxation / diagonal[i];
      for (let i = 0; i < count; i++) values[i] += columns[0][i];
    }
    const seen = { projections: this.project(), whole: system.whole ? this.wholeProduct() : undefined };
    engine.compress(iterate);
    const { states, samples } = engine.observe(iterate);
    return { ...seen, states, samples };
  }

  private wholeProduct(): Float64Array {
    const { dimension, keyWords } = this.system.settings.operator;
    const { product, space } = this.engine;
    const own = new Float64Array(dimension);
    for (const table of Object.values(product.tables)) {
      const [keys, values] = [table.keys(), table.column(0)];
      for (let i = 0; i < values.length; i++) own[keys[i * keyWords]] = values[i];
    }
    // One rank holds each state, and the others add an exact 0.
    const all = gatherJoined(space.shards.communicator, own);
    for (let at = dimension; at < all.length; at++) all[at % dimension] += all[at];
    return all.subarray(0, dimension);
  }
}
