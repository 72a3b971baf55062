export * from './ladder';
export * from './options';
export * from './rungs';
