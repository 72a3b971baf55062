export { type Draws, MOVE_COLUMNS } from './draws';
export { drawsPlots } from './plots';
export { type Output, outputOption, type Sampling, saveDraws } from './save';
export { summariseDraws, summaryMemory, summaryOptions, type SummarySettings } from './summarise';
