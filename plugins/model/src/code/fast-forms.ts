import type { Block, Writer } from './writer';

type Form = (args: readonly string[], writer: Writer, block: Block) => string;

/** Operations that are written out in place. */
export const fastForms: ReadonlyMap<string, Form> = new Map<string, Form>([
  [
    'masked',
    ([a, b], writer, block) => {
      const product = writer.declare(block, `${a} * ${b}`);
      return `${product} === ${product} || (${a} !== 0 && ${b} !== 0) ? ${product} : 0`;
    },
  ],
]);
