import { type Position, refusalAt, type Source, type Term } from '@ergode/expression';
import type { InputError } from '@ergode/kernel';
import { findFirst, loopsAround } from '../code/compile';
import type { Loop, Program } from '../code/program';
import type { Length, Value, Values } from './values';

/** Something that may be wrong in some pass of some loops. */
export interface Fault {
  readonly at: Position;
  readonly when: Term;
  readonly shown: readonly Term[];
  /** Takes the values of `shown`. */
  cause(values: number[]): string;
  readonly hint?: string | ((values: number[]) => string | undefined);
}

export interface Finding {
  readonly at: Position;
  readonly cause: string;
  readonly hint?: string;
}

/** Looks for a fault, at a point if it depends on the parameters. */
export type Search = (x?: Float64Array) => Finding | undefined;

/** A `for` statement that is being checked. */
export interface OpenLoop {
  readonly name: string;
  readonly loop: Loop;
  readonly variable: Term;
}

/** Data that would account for a density that is nowhere finite, but that a model may have a way round. */
export interface Suspect {
  readonly search: Search;
  /** It accounts for NaN only. */
  readonly nan: boolean;
}

export function shapeInWords(lengths: readonly number[]): string {
  if (lengths.length === 0) return 'a scalar';
  return lengths.length === 1 ? `a vector of ${lengths[0]}` : `a ${lengths.join(' × ')} matrix`;
}

export const numberInWords = (value: number): string => String(Number(value.toPrecision(10)));

/** Holds what the parts of the language share while one text is checked, and makes its refusals. */
export class Checker {
  readonly program: Program;
  readonly loops: OpenLoop[] = [];
  readonly suspects: Suspect[] = [];
  /** Faults that depend on the parameters, in the statement being checked. */
  watched: Search[] = [];
  /** The statement lies in a loop that never runs, so its indices and lengths do not matter. */
  skipped = false;

  constructor(
    readonly values: Values,
    readonly source: Source,
    readonly warn: (message: string) => void,
    /** Hears of each element that must be positive, with a phrase for its role. */
    readonly notePositive: (element: Term, role: string) => void = () => undefined,
  ) {
    this.program = values.program;
  }

  refusal({ at, cause, hint }: Finding): InputError {
    return refusalAt(this.source, at, cause, hint);
  }

  search({ at, when, shown, cause, hint }: Fault): Search {
    const open = [...this.loops];
    if (this.skipped) return () => undefined;
    return (x) => {
      const around = loopsAround(this.program, [when]);
      const passes = open.filter(({ loop }) => around.includes(loop));
      const found = findFirst(this.program, when, [...shown, ...passes.map(({ variable }) => variable)], x);
      if (!found) return undefined;
      const where = passes.map(({ name }, k) => `${name} = ${found[shown.length + k]}`).join(', ');
      const advice = typeof hint === 'function' ? hint(found) : hint;
      return { at, cause: `${cause(found)}${where && ` when ${where}`},`, hint: advice };
    };
  }

  /** Refuses the model if the data show the fault. */
  forbid(fault: Fault): void {
    const finding = this.search(fault)();
    if (finding) throw this.refusal(finding);
  }

  /** Refuses the model if `when` holds, in words that give the shapes of the values. */
  forbidShapes(
    at: Position,
    when: Term,
    values: readonly Value[],
    cause: (...shapes: string[]) => string,
    hint?: string,
  ): void {
    const inWords = (lengths: number[]): string[] => {
      const rest = [...lengths];
      return values.map(({ shape }) => shapeInWords(rest.splice(0, shape.length)));
    };
    const shown = values.flatMap(({ shape }) => shape.map(({ term }) => term));
    this.forbid({ at, when, shown, cause: (lengths) => cause(...inWords(lengths)), hint });
  }

  /** Refuses a value whose number of axes is not among `ranks`. */
  expectRank(at: Position, value: Value, ranks: readonly number[], wanted: string, hint?: string): void {
    if (ranks.includes(value.shape.length)) return;
    const cause = (shape: string): string => `${wanted}, but is ${shape}`;
    this.forbidShapes(at, this.program.one, [value], cause, hint);
    throw this.refusal({ at, cause: `${cause(shapeInWords(value.shape.map(({ most }) => most)))},`, hint });
  }

  differ(a: Length, b: Length): Term {
    return a.term === b.term ? this.program.zero : this.program.apply('!=', a.term, b.term);
  }

  /** Refuses values that cannot be paired element by element. `owner` is such as `the operands of "+"`. */
  expectPairs(at: Position, operands: readonly Value[], owner: string): void {
    const [first, ...others] = operands.filter(({ shape }) => shape.length > 0);
    const cause = (a: string, b: string): string => `The sizes do not match: ${owner} are ${a} and ${b}`;
    for (const other of others) {
      if (other.shape.length !== first.shape.length) {
        const hint = 'Take a column of a matrix as X[:, j], and a row as X[i].';
        this.forbidShapes(at, this.program.one, [first, other], cause, hint);
        throw this.refusal({ at, cause: `${cause('a vector', 'a matrix')},`, hint });
      }
      first.shape.forEach((length, axis) => {
        this.forbidShapes(at, this.differ(length, other.shape[axis]), [first, other], cause);
      });
    }
  }

  /** The fault that `test` holds of some element. `cause` takes the elements, and words for their place. */
  elementFault(
    at: Position,
    operands: readonly Value[],
    test: (elements: Term[]) => Term,
    cause: (elements: string[], place: string) => string,
  ): Fault {
    const { indices } = this.values.loopsOver(operands.find(({ shape }) => shape.length > 0)?.shape ?? []);
    const elements = operands.map((each) => each.at(indices));
    const inWords = (found: number[]): string => {
      const place = indices.map((_, axis) => found[elements.length + axis] + 1);
      const words = place.length === 0 ? '' : ` in element ${place.length > 1 ? `[${place.join(', ')}]` : place[0]}`;
      return cause(found.slice(0, elements.length).map(numberInWords), words);
    };
    return { at, when: test(elements), shown: [...elements, ...indices], cause: inWords };
  }

  /** Notes the data among operands that are about to meet the parameters. */
  suspectData(at: Position, operands: readonly Value[]): void {
    const { program, values } = this;
    if (!operands.some((each) => values.varies(each))) return;
    const cause = ([value]: string[], place: string): string =>
      `A value that depends on the data alone is ${value}${place}`;
    for (const operand of operands) {
      const { sample } = operand;
      if (values.varies(operand) || (sample.kind === 'constant' && Number.isFinite(sample.value))) continue;
      for (const nan of [true, false]) {
        const test = ([a]: Term[]): Term =>
          nan ? program.apply('!=', a, a) : program.apply('==', program.apply('abs', a), program.constant(Infinity));
        this.suspects.push({ search: this.search(this.elementFault(at, [operand], test, cause)), nan });
      }
    }
  }
}
