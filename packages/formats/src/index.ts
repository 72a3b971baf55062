export { type Fcidump, readFcidump } from './fcidump/read';
export { writeFcidump } from './fcidump/write';
export { type CoordinateMatrix, matrixFromRows } from './matrix/coordinate';
export { matrixRows } from './matrix/options';
export { readMatrix, readVector } from './matrix/read';
export { decodeText } from './text';
