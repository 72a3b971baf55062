# The new sampler moves one parameter, and NUTS the other. The exact means are 1 and 2.
seed: 1
plugins: [./index.js]
method:
  use: mcmc
  target:
    use: model
    parameters: { a: {}, b: { lower: 0 } }
    model: |
      a ~ normal(1, 1)
      b ~ gamma(4, 2)
  sampler:
    use: cycle
    steps:
      - { use: nuts, on: [a] }
      - { use: my-component, on: [b] }
  draws: 4000
