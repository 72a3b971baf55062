# Runs until the error of π is small enough.
seed: 1
plugins: [./index.js]
method: { use: my-component, iterations: 100000 }
stop: { error: 0.0005 }
