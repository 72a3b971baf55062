export * from './blocks';
export * from './compress';
export { HeapPool } from './heap';
export * from './sharded-vector';
export * from './spawn';
export * from './table';
export * from './threshold';
