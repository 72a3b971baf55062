import { InputError, type InputFile } from '@ergode/kernel';

/** V8's longest string, in UTF-16 code units. */
const MAX_STRING_LENGTH = 2 ** 29 - 24;
/** The bytes that are inspected to tell encodings, and text from binary data. */
const SAMPLE_BYTES = 4096;

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

/** UTF-32LE comes before UTF-16LE, whose mark starts its own. */
const BYTE_ORDER_MARKS: readonly (readonly [Encoding, string])[] = [
  ['utf-8', '\xef\xbb\xbf'],
  ['utf-32le', '\xff\xfe\0\0'],
  ['utf-32be', '\0\0\xfe\xff'],
  ['utf-16le', '\xff\xfe'],
  ['utf-16be', '\xfe\xff'],
];

const UNPACK = 'Unpack it first.';
const EXPORT = 'Save or export it as plain text.';
const BINARY_SIGNATURES: readonly (readonly [signature: string, what: string, hint: string])[] = [
  ['\x1f\x8b', 'compressed with gzip', UNPACK],
  ['\xfd7zXZ', 'compressed with xz', UNPACK],
  ['\x28\xb5\x2f\xfd', 'compressed with zstd', UNPACK],
  ['BZh91AY', 'compressed with bzip2', UNPACK],
  ['7z\xbc\xaf', 'a 7-Zip archive', UNPACK],
  ['PK\x03\x04', 'a zip archive or an Office workbook', 'Unpack it, or save the sheet as CSV.'],
  ['\xd0\xcf\x11\xe0', 'an Office document', 'Save the sheet as CSV.'],
  ['\x89HDF', 'in HDF5 format', EXPORT],
  ['\x93NUMPY', 'a NumPy array', EXPORT],
  ['%PDF-', 'a PDF document', EXPORT],
];

/** Windows-1252 from 0x80 to 0x9F. Some Node releases decode that code page as Latin-1, which differs only here. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function startsWith(bytes: Uint8Array, signature: string): boolean {
  return [...signature].every((character, i) => bytes[i] === character.charCodeAt(0));
}

/** Without a mark, wide encodings show in where the zero bytes of ASCII characters fall. */
function guessEncoding(bytes: Uint8Array): Encoding {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = [0, 0, 0, 0];
  sample.forEach((byte, i) => (zeros[i % 4] += byte === 0 ? 4 / sample.length : 0));
  const pattern = zeros.map((share) => (share > 0.5 ? '0' : 'x')).join('');
  const wide: Record<string, Encoding> = { x000: 'utf-32le', '000x': 'utf-32be', x0x0: 'utf-16le', '0x0x': 'utf-16be' };
  return wide[pattern] ?? 'utf-8';
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let text = '';
  for (let start = 0; start < bytes.length; start += SAMPLE_BYTES) {
    const points: number[] = [];
    for (let at = start; at < Math.min(start + SAMPLE_BYTES, bytes.length); at += 4) {
      points.push(view.getUint32(at, littleEndian));
    }
    text += String.fromCodePoint(...points);
  }
  return text;
}

/** Undefined if the bytes are not valid in a wide encoding. */
function decode(bytes: Uint8Array, encoding: Encoding): string | undefined {
  try {
    if (encoding.startsWith('utf-32')) return decodeUtf32(bytes, encoding === 'utf-32le');
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    if (encoding !== 'utf-8') return undefined;
    return new TextDecoder('windows-1252')
      .decode(bytes)
      .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
  }
}

/** The line, from 1, of a position in text whose lines end in LF. */
export function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < position; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/**
 * The text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else in Windows-1252.
 * Other one-byte code pages share its ASCII half, so only their accented letters change. Every line ends in LF.
 */
export function decodeText(file: InputFile): string {
  const bytes = file.bytes();
  const location = { file: file.path };
  for (const [signature, what, hint] of BINARY_SIGNATURES) {
    if (startsWith(bytes, signature)) throw new InputError(`The file is ${what}, not text.`, { ...location, hint });
  }

  const [encoding, mark] = BYTE_ORDER_MARKS.find(([, each]) => startsWith(bytes, each)) ?? [guessEncoding(bytes), ''];
  const unitBytes = encoding === 'utf-8' ? 1 : encoding.startsWith('utf-16') ? 2 : 4;
  if (bytes.length / unitBytes > MAX_STRING_LENGTH) {
    throw new InputError(
      `The file has ${Math.round(bytes.length / 2 ** 20)} MiB, and Node holds at most 512 MiB of text in one piece.`,
      { ...location, hint: 'Write it with fewer digits, or without its negligible entries.' },
    );
  }
  const decoded = decode(bytes.subarray(mark.length), encoding);
  if (decoded === undefined) {
    throw new InputError(`The file is binary, or is ${encoding.toUpperCase()} text that is damaged or cut short.`, {
      ...location,
      hint: EXPORT,
    });
  }

  // A second mark comes from a tool that adds one blindly, CR CR LF from converting twice, and Ctrl-Z ends a DOS file.
  let text = decoded.startsWith('\ufeff') ? decoded.slice(1) : decoded;
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  if (text.includes('\r')) text = text.replace(/\r\r\n|\r\n?/g, '\n');

  const zero = text.indexOf('\0');
  // eslint-disable-next-line no-control-regex
  const controls = text.slice(0, SAMPLE_BYTES).match(/[\x01-\x08\x0e-\x1a]/g)?.length ?? 0;
  if (zero >= 0 || controls > 0.02 * Math.min(text.length, SAMPLE_BYTES)) {
    throw new InputError('The file holds binary data, not text.', {
      ...location,
      line: zero >= 0 ? lineAt(text, zero) : undefined,
      hint: `${EXPORT} If it was text, it is damaged.`,
    });
  }
  return text;
}
