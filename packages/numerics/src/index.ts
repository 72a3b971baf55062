export * from './random';
export * from './wasm';
export * from './alias-table';
export * from './select';
export * from './symmetric-eigen';
export * from './shards';
export * from './davidson';
export * from './autocovariance';
