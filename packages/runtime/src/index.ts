export { describeOptions, findComponents, findKinds, type OptionDescription } from './catalogue/describe';
export { experimentSchema } from './catalogue/json-schema';
export type { MachineOptions } from './execute';
export { documentJson } from './folder/run-folder';
export type { PointsEvent, ProgressEvent, RunEvent } from './job';
export { Cluster } from './mpi/cluster';
export { launchedRank, launchedRanks } from './mpi/find-library';
export { type DeferredPlugin, loadAll, type PluginSource } from './plugins/on-demand';
export { wholeRegistry } from './plugins/whole-registry';
export type { Validation } from './rank';
export { holdsRecord, noteParting, pageIn, type Parting, writeReport } from './report/report-folder';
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
export type { SweepValidation } from './sweep/check';
export { assistRun, resumeAny, runAny, validateAny } from './sweep/dispatch';
export { StoppedSweep } from './sweep/sweep';
export { causeOf } from './system-errors';
export { serveWorker } from './threads/worker';
