/** The names in a run folder. docs/stored-formats.md describes each. */
export const EXPERIMENT = 'experiment.yaml';
export const RECORD = 'run.json';
export const TRACE = 'trace.csv';
export const RESULT = 'result.json';
export const CHECKPOINTS = 'checkpoints';
export const LOCK = 'lock';
export const REPORT = 'report.html';
export const UNFINISHED = 'unfinished.json';
