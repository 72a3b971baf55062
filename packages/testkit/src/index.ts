export * from './test-context';
export * from './naive-fci';
export * from './method-contract';
export * from './conformance';
