// The reservoir's equations written out as one dense matrix. It shares no code with the plugin, so tests compare the two.
import { LuDecomposition, Matrix } from 'ml-matrix';

/** For each step from the first, the pressures of the blocks and then of the wells. */
export function densePressures({ blocks, connections, wells, timeStep, steps }) {
  const size = blocks.length + wells.length;
  const matrix = Matrix.zeros(size, size);
  const add = (i, j, value) => matrix.set(i, j, matrix.get(i, j) + value);
  const storages = blocks.map(({ volume, compressibility }) => (compressibility * volume) / timeStep);
  storages.forEach((storage, block) => add(block, block, storage));
  for (const { from, to, transmissibility } of connections) {
    for (const [here, there] of [
      [from, to],
      [to, from],
    ]) {
      add(here, here, transmissibility);
      add(here, there, -transmissibility);
    }
  }
  wells.forEach(({ perforations }, w) => {
    for (const { block, productivity } of perforations) {
      // J (P − W) leaves the block, and counts towards the well's rate.
      for (const equation of [block, blocks.length + w]) {
        add(equation, block, productivity);
        add(equation, blocks.length + w, -productivity);
      }
    }
  });
  const factors = new LuDecomposition(matrix);
  let pressures = blocks.map(({ pressure }) => pressure);
  return Array.from({ length: steps }, (_, t) => {
    const rates = wells.map(({ rate }) => (Array.isArray(rate) ? rate[t] : rate));
    const known = [...storages.map((storage, block) => storage * pressures[block]), ...rates];
    return (pressures = factors.solve(Matrix.columnVector(known)).to1DArray());
  });
}

/** The reservoir with each property times 10 to the power `exponent(kind, index, block)`. */
export function scaledReservoir(reservoir, exponent) {
  const scaled = (item, kind, index, block) => ({ ...item, [kind]: item[kind] * 10 ** exponent(kind, index, block) });
  let perforations = 0;
  return {
    ...reservoir,
    blocks: reservoir.blocks.map((block, k) => scaled(block, 'volume', k, k)),
    connections: reservoir.connections.map((connection, k) =>
      scaled(connection, 'transmissibility', k, connection.from),
    ),
    wells: reservoir.wells.map((well) => ({
      ...well,
      perforations: well.perforations.map((each) => scaled(each, 'productivity', perforations++, each.block)),
    })),
  };
}
