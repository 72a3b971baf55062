export { diagonal, list, setMoves } from './columns';
export { setShape } from './determinant';
export { sample, setHeatBath, workAreaBytes } from './sample';
