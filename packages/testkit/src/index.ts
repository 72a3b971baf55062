export * from './test-context';
export * from './naive-fci';
