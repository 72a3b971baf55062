export * from './numbers';
export * from './refusal';
export { renderSummary } from './summary';
export * from './sweep-summary';
export * from './text';
