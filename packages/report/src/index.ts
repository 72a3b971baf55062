export * from './numbers';
export * from './refusal';
export { renderSummary } from './summary';
export { messagesOfPoints, renderSweep } from './sweep-summary';
export { type PageScript, renderPage } from './page/page';
export * from './text';
