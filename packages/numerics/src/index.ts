export * from './random';
export * from './wasm';
