# The bound state. On a long ring its energy is −√(4 + depth²), which is −2.5.
seed: 1
plugins: [./index.js]
method:
  use: fri
  operator: { use: my-component, sites: 1000, depth: 1.5 }
  compressor: { use: pivotal, keep: 8 }
  trial: { use: selected-ci, size: 3 }
  iterations: 3000
