import { parityOf } from '../basis/angular';
import { countFunctions, type Shell } from '../basis/shells';
import { blockEigen, entry, inBasis, type Matrix, product, tabulate, zeros } from '../matrix';
import type { Frame } from './frame';
import { character } from './point-groups';

/** Combinations of basis functions whose overlap eigenvalue is under this are dropped. */
const LINEAR_DEPENDENCE = 1e-7;

/** Combinations of basis functions, one in each column, that each belong to an irrep. */
export interface AdaptedBasis {
  readonly vectors: Matrix;
  readonly irreps: readonly number[];
}

/** `result[g][s]` is the shell that operation g turns s into. */
export function shellImages(shells: readonly Shell[], { atomImages }: Frame): number[][] {
  const first = atomImages[0].map((atom) => shells.findIndex((shell) => shell.atom === atom));
  return atomImages.map((image) => shells.map(({ atom }, s) => first[image[atom]] + s - first[atom]));
}

/** Projects the functions of one atom of each equivalent set on every irrep. The columns are grouped by irrep. */
export function adaptedBasis(shells: readonly Shell[], frame: Frame): AdaptedBasis {
  const { operations, parities } = frame.group;
  const images = shellImages(shells, frame);
  const vectors = zeros(countFunctions(shells));
  const irreps: number[] = [];
  parities.forEach((parity, irrep) => {
    shells.forEach(({ size, angular }, s) => {
      if (images.some((image) => image[s] < s)) return;
      for (let index = 0; index < size; index++) {
        const signs = operations.map((each) => character(parity ^ parityOf(angular[index % angular.length]), each));
        if (images.some((image, g) => image[s] === s && signs[g] < 0)) continue;
        const copies = new Set(images.map((image) => image[s])).size;
        images.forEach((image, g) => {
          vectors.data[(shells[image[s]].offset + index) * vectors.columns + irreps.length] =
            signs[g] / Math.sqrt(copies);
        });
        irreps.push(irrep);
      }
    });
  });
  return { vectors, irreps };
}

/** Canonical orthogonalisation within each irrep. */
export function orthonormalised({ vectors, irreps }: AdaptedBasis, overlap: Matrix): AdaptedBasis {
  const eigen = blockEigen(inBasis(overlap, vectors), irreps);
  const kept = [...irreps.keys()].filter((p) => eigen.values[p] >= LINEAR_DEPENDENCE);
  const rotation = tabulate(
    irreps.length,
    kept.length,
    (i, j) => entry(eigen.vectors, i, kept[j]) / Math.sqrt(eigen.values[kept[j]]),
  );
  return { vectors: product(vectors, rotation), irreps: kept.map((p) => irreps[p]) };
}
