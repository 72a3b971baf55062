# The ground state of a Hubbard chain. `--set method.use=davidson` gives the exact energy.
seed: 1
plugins: [./index.js]
method:
  use: fri
  operator: { use: hubbard, size: [8], periodic: false, u: 4 }
  estimator: my-component
  compressor: { use: pivotal, keep: 1500 }
  trial: { use: selected-ci, size: 300 }
  iterations: 6000
  burnIn: 300
