// The parts of the dynamics that are solved exactly. Dobson, Fursov, Lord and Ottobre (2020), 2.6 and 2.10.

export interface Flow {
  /** The point m that it turns about, if it does. */
  readonly center?: Float64Array;
  /** Advances the coordinates from `first` up to `end`. */
  move(q: Float64Array, v: Float64Array, first: number, end: number, time: number): void;
  /**
   * When coordinate j next crosses `wall` outwards, which is upwards for `side` 1 and downwards for -1.
   * It may give Infinity for any time past `limit`.
   */
  crossing(j: number, q: number, v: number, wall: number, side: number, limit: number): number;
}

export const straightFlow: Flow = {
  move(q, v, first, end, time) {
    for (let i = first; i < end; i++) q[i] += time * v[i];
  },
  crossing: (_, q, v, wall, side) => (side * v > 0 ? Math.max(0, (wall - q) / v) : Infinity),
};

/** The dynamics of N(m, C): each (q − m, v) turns at unit speed. */
export function rotation(center: Float64Array): Flow {
  return {
    center,
    move(q, v, first, end, time) {
      const cos = Math.cos(time);
      const sin = Math.sin(time);
      for (let i = first; i < end; i++) {
        const offset = q[i] - center[i];
        q[i] = center[i] + offset * cos + v[i] * sin;
        v[i] = v[i] * cos - offset * sin;
      }
    },
    crossing(j, q, v, wall, side, limit) {
      // Mirrored so that the wall is above: r cos(t − φ) = height, on the way up.
      const offset = side * (q - center[j]);
      const speed = side * v;
      const height = side * (wall - center[j]);
      const radius = Math.sqrt(offset * offset + speed * speed);
      if (offset >= height && speed > 0) return 0;
      if (radius <= Math.abs(height) || height - offset > radius * limit) return Infinity;
      const time = Math.atan2(speed, offset) - Math.acos(height / radius);
      // Rising, it meets the wall before the top of its arc. Falling, it does so on the next turn.
      return speed >= 0 ? Math.max(0, time) : time + 2 * Math.PI;
    },
  };
}
