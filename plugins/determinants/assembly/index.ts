export { diagonal, list, setMoves } from './columns';
export { couple, coupleAreaBytes, setCoupleArea, setWindow } from './couple';
export { setShape } from './determinant';
export { sample, setHeatBath, workAreaBytes } from './sample';
