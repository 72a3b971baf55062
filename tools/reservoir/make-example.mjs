// Writes apps/examples/reservoir.yaml: a made-up field, and noisy pressures from properties that differ from its own.
import { writeFileSync } from 'node:fs';
import seedrandom from 'seedrandom';
import { densePressures, scaledReservoir } from './dense-solution.mjs';

/** For each layer: its rock blocks, in a row; its aquifer blocks; and the extra links that close loops in the row. */
const LAYERS = [
  [22, 8, 6],
  [6, 4, 1],
  [8, 4, 2],
  [10, 5, 2],
  [24, 9, 7],
  [8, 4, 2],
  [8, 4, 2],
];
const WELLS = 40;
const PERFORATIONS = 75;
const STEPS = 24;

const uniform = seedrandom('reservoir');
const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
const around = (typical) => Number((typical * 10 ** (0.5 * uniform() - 0.25)).toPrecision(2));

const blocks = [];
const connections = [];
const rock = [];
for (const [layer, [length, aquifers, loops]] of LAYERS.entries()) {
  const first = blocks.length;
  const addBlock = (volume) => blocks.push({ volume: around(volume), compressibility: 1e-4, pressure: 300, layer }) - 1;
  const connect = (from, to, typical) => connections.push({ from, to, transmissibility: around(typical) });
  for (let k = 0; k < length; k++) {
    rock.push({ block: addBlock(4e6), position: (k + uniform()) / length });
    if (k > 0) connect(first + k - 1, first + k, 3);
  }
  const spread = (k, count, span) => first + Math.floor(((k + 0.5) / count) * span);
  for (let k = 0; k < loops; k++) connect(spread(k, loops, length - 3), spread(k, loops, length - 3) + 3, 2);
  for (let k = 0; k < aquifers; k++) connect(addBlock(4e7), spread(k, aquifers, length), 2);
}

// A well goes through blocks at about the same position along the field. Every fourth one injects.
rock.sort((a, b) => a.position - b.position);
const wells = Array.from({ length: WELLS }, (_, w) => {
  const [first, end] = [w, w + 1].map((each) => Math.floor((each * PERFORATIONS) / WELLS));
  const perforations = Array.from({ length: end - first }, (_, k) => ({
    block: rock[Math.floor(((first + k) * rock.length) / PERFORATIONS)].block,
    productivity: around(3),
  }));
  return { rate: around(w % 4 === 3 ? -60 : 60), perforations };
});

const reservoir = { blocks, connections, wells, timeStep: 182.5, steps: STEPS };
const truth = densePressures(scaledReservoir(reservoir, () => 0.25 * normal()));
const measured = (node, step, sd) => ({ step, value: Math.round(truth[step - 1][node] + sd * normal()), sd });
const observations = wells.flatMap(({ perforations: [{ block }] }, well) => [
  ...[8, 16, 24].map((step) => ({ well, ...measured(blocks.length + well, step - (well % 8), 20) })),
  { block, ...measured(block, STEPS - (well % 12), 3) },
]);

const flow = (value) => JSON.stringify(value).replaceAll('"', '').replace(/[:,{]/g, '$& ').replaceAll('}', ' }');
const list = (name, items) => [`    ${name}:`, ...items.map((item) => `      - ${flow(item)}`)].join('\n');
const text = `# History matching of a made-up field: 124 blocks in 7 layers, 40 wells, and 338 multipliers from 160 pressures.
# Units are bar, m3 and days. tools/reservoir/make-example.mjs writes this file.
seed: 1
method:
  use: mcmc
  sampler: { use: sol-hmc, leapfrogSteps: 20 }
  warmup: 500
  draws: 2000
  target:
    use: reservoir
    timeStep: ${reservoir.timeStep}
    steps: ${STEPS}
${Object.entries({ blocks, connections, wells, observations })
  .map(([name, items]) => list(name, items))
  .join('\n')}
`;
writeFileSync(new URL('../../apps/examples/reservoir.yaml', import.meta.url), text);
