import type { Value, Variable } from '@ergode/kernel';

export function sizeOf({ shape }: Variable): number {
  return shape.reduce((size, length) => size * length, 1);
}

export function totalSize(variables: readonly Variable[]): number {
  return variables.reduce((total, variable) => total + sizeOf(variable), 0);
}

/** The indices, from 1, of the element at a place in a variable. */
export function indicesOf({ shape }: Variable, place: number): number[] {
  const indices = shape.map(() => 0);
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    indices[axis] = (place % shape[axis]) + 1;
    place = Math.floor(place / shape[axis]);
  }
  return indices;
}

/** Such as `mu`, `theta[1]` and `a[1,2]`, in the order of the flat array. */
export function elementNames(variables: readonly Variable[]): string[] {
  return variables.flatMap((variable) =>
    Array.from({ length: sizeOf(variable) }, (_, place) =>
      variable.shape.length === 0 ? variable.name : `${variable.name}[${indicesOf(variable, place).join(',')}]`,
    ),
  );
}

/** Nests a variable's elements in its shape. */
export function nested(shape: readonly number[], elements: readonly Value[]): Value {
  if (shape.length === 0) return elements[0];
  const stride = elements.length / shape[0];
  return Array.from({ length: shape[0] }, (_, i) =>
    nested(shape.slice(1), elements.slice(i * stride, (i + 1) * stride)),
  );
}
