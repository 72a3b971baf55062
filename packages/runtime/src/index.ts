export { describeOptions, findComponents, findKinds, type OptionDescription } from './catalogue/describe';
export { experimentSchema } from './catalogue/json-schema';
export { assistRun, type MachineOptions } from './execute';
export { resultJson } from './folder/run-folder';
export type { ProgressEvent, RunEvent } from './job';
export { Cluster } from './mpi/cluster';
export { launchedRanks } from './mpi/library';
export type { Validation } from './rank';
export {
  type ResumeOptions,
  resumeRun,
  runExperiment,
  type RunOptions,
  StoppedElsewhere,
  UnsavedResult,
  validateExperiment,
  type ValidateOptions,
} from './run';
export { serveWorker } from './threads/worker';
