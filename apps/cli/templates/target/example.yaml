# The exact means are 0 and the bend.
seed: 1
plugins: [./index.js]
method:
  use: mcmc
  target: { use: my-component, bend: 0.3 }
  sampler: { use: nuts, targetAcceptance: 0.9 }
