export { type Fcidump, readFcidump } from './fcidump/read';
export { writeFcidump } from './fcidump/write';
export { decodeText } from './text';
