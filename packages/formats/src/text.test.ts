import { gzipSync } from 'node:zlib';
import { memoryFile, refusalOf } from '@ergode/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText } from '.';

const decode = (bytes: string | Uint8Array) => decodeText(memoryFile('a.txt', bytes));
const utf32 = (text: string) => Buffer.from(Uint32Array.from([...text], (each) => each.codePointAt(0)!).buffer);
const encoders = [
  (text: string) => Buffer.from(text),
  (text: string) => Buffer.from(text, 'utf16le'),
  (text: string) => Buffer.from(text, 'utf16le').swap16(),
  utf32,
  (text: string) => utf32(text).swap32(),
];

test('every Unicode encoding and line end reads the same, with a mark or without', () => {
  const line = fc.string({ unit: fc.constantFrom(...'0 1.e-\tÅ€水𝜓'), maxLength: 6 }).map((end) => `value: 12 ${end}`);
  fc.assert(
    fc.property(
      fc.array(line),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.constantFrom('', '\ufeff'),
      (lines, end, mark) => {
        const spaced = ['first', '', ...lines];
        for (const encode of encoders) expect(decode(encode(mark + spaced.join(end)))).toBe(spaced.join('\n'));
      },
    ),
  );
});

test('text that is not UTF-8 is read as Windows-1252', () => {
  expect(decode(Uint8Array.of(0x31, 0x20, 0xc5, 0x96, 0x80, 0x93, 0x9f))).toBe('1 Å–€“Ÿ');
});

test('an empty file is empty text', () => {
  expect(decode('')).toBe('');
});

test.each([
  ['gzip', gzipSync('1 2 3'), /gzip/],
  ['a workbook', 'PK\x03\x04abc', /workbook/],
  ['raw doubles', new Uint8Array(Float64Array.of(0, 1, 0.1, 2, 0).buffer), /binary/],
  ['cut UTF-16', Buffer.from('\ufeffabc', 'utf16le').subarray(0, 7), /cut short/],
  ['cut UTF-32', utf32('\ufeffabc').subarray(0, 14), /cut short/],
  ['more text than a string holds', new Uint8Array(2 ** 29), /512 MiB/],
])('refuses %s', (_, bytes, cause) => {
  expect(refusalOf(() => decode(bytes))).toMatchObject({
    message: expect.stringMatching(cause),
    location: { file: 'a.txt' },
  });
});

test('names the line where zero bytes begin', () => {
  expect(refusalOf(() => decode(`${'1 2 3\r\n'.repeat(9)}\0\0\0\0`)).location.line).toBe(10);
});
