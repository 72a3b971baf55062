export { describeOptions, findComponents, findKinds, type OptionDescription } from './catalogue/describe';
export { experimentSchema } from './catalogue/json-schema';
export type { ProgressEvent, RunEvent } from './job';
export type { Validation } from './rank';
export { runExperiment, type RunOptions, UnsavedResult, validateExperiment, type ValidateOptions } from './run';
export { resultJson } from './run-folder';
export { serveWorker } from './threads/worker';
