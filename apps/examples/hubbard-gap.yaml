# The spin gap of a half-filled Hubbard chain of 8 sites. It is 0.3193128 t exactly.
seed: 1
method:
  use: subspace-iteration
  operator: { use: hubbard, size: [8], periodic: false, u: 4 }
  states: 2
  compressor: { use: pivotal, keep: 2500 }
  iterations: 3000
