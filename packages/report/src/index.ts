export * from './numbers';
export * from './refusal';
export * from './summary';
export * from './text';
