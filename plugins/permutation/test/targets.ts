/** The two targets of section 5 of Neal (2012). */
export const lattice = { use: 'ising', rows: 4, columns: 5, beta: 0.4 };

export const box = {
  use: 'truncated-normal',
  mean: [0, 0],
  covariance: [
    [1, 0.95],
    [0.95, 1],
  ],
  lower: [-1, -1.5],
  upper: [2.5, 2],
};
