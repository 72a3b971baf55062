# The effects of coaching in eight schools (Rubin 1981), as a non-centred hierarchical model.
seed: 1
method:
  use: mcmc
  target:
    use: model
    data:
      y: [28, 8, -3, 7, -1, 1, 18, 12]
      sigma: [15, 10, 16, 11, 9, 11, 10, 18]
    parameters:
      mu: {}
      tau: { lower: 0 }
      z: { size: 8 }
    model: |
      theta = mu + tau * z
      mu ~ normal(0, 5)
      tau ~ cauchy(0, 5)
      z ~ normal(0, 1)
      y ~ normal(theta, sigma)
    report: [theta]
  sampler: { use: nuts, targetAcceptance: 0.95 }
