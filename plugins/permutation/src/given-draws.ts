import { InputError, type SharedDraws } from '@ergode/kernel';

export interface GivenLists {
  readonly vShifts?: readonly number[];
  readonly offsets?: readonly (number | readonly number[])[];
  readonly choices?: readonly number[];
}

type ListName = keyof GivenLists;

const NEEDED_FOR: Record<ListName, string> = {
  vShifts: 'continuous Gibbs update',
  offsets: 'random-walk update',
  choices: 'choice of a mixture',
};

/** Deals out the lists of an experiment, in order, to the updates that ask for them. */
export class GivenDraws implements SharedDraws {
  readonly asked: Record<ListName, number> = { vShifts: 0, offsets: 0, choices: 0 };

  constructor(private readonly lists: GivenLists) {}

  choice(): number {
    const place = this.asked.choices++;
    const choice = this.lists.choices?.[place];
    // Which updates follow depends on it, so the count cannot go on.
    if (choice === undefined) throw this.miscount('choices', `at least ${place + 1}`);
    return choice;
  }

  vShift(): number {
    const place = this.asked.vShifts++;
    return this.lists.vShifts?.[place] ?? 0;
  }

  offset(scales: Float64Array): Float64Array {
    const place = this.asked.offsets++;
    const given = this.lists.offsets?.[place];
    if (given === undefined) return new Float64Array(scales.length);
    const offset = Float64Array.from([given].flat());
    if (offset.length === scales.length) return offset;
    throw new InputError(
      `This offset has length ${offset.length}, but its update moves ${scales.length} coordinates.`,
      {
        option: `offsets.${place}`,
        hint: 'Write a list for each joint update, and a number for each update of one coordinate.',
      },
    );
  }

  /** Refuses a list that was too short or too long. Only `vShifts` has a default. */
  checkCounts(): void {
    for (const name of ['offsets', 'choices', 'vShifts'] as const) {
      const length = this.lists[name]?.length ?? (name === 'vShifts' ? this.asked.vShifts : 0);
      if (length !== this.asked[name]) throw this.miscount(name, String(this.asked[name]));
    }
  }

  private miscount(name: ListName, needed: string): InputError {
    const length = this.lists[name]?.length ?? 0;
    return new InputError(`The number of ${name} is ${length}, but the updates need ${needed}.`, {
      option: name,
      hint: `Give one for each ${NEEDED_FOR[name]}. There are as many updates as shifts.`,
    });
  }
}
