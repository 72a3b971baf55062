# The mass of a correlated normal distribution in one quadrant, from a proposal that is far too narrow.
# logNormalizer is log(1/3) = -1.0986 exactly. Try it with --set method.transitions=0.
seed: 1
method:
  use: importance-sampling
  target: { use: truncated-normal, mean: [0, 0], covariance: [[1, 0.5], [0.5, 1]], lower: [0, 0] }
  proposal: { use: normal, mean: [0.4, 0.4], sd: 0.3 }
  sampler: { use: rwm, scale: 1.5 }
  transitions: 200
  samples: 20000
