import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '@ergode/kernel';
import { causeOf } from '@ergode/runtime';

/** Writes files by their paths within `folder`. If one is already there with other contents, it writes none. */
export function writeNewFiles(folder: string, files: ReadonlyMap<string, string | Buffer>): void {
  let file = folder;
  try {
    for (const [name, contents] of files) {
      file = join(folder, name);
      if (!fs.existsSync(file) || fs.readFileSync(file).equals(Buffer.from(contents))) continue;
      throw new InputError('This file already exists, so nothing was written.', {
        file,
        hint: 'Move it, or use another folder.',
      });
    }
    for (const [name, contents] of files) {
      file = join(folder, name);
      fs.mkdirSync(dirname(file), { recursive: true });
      fs.writeFileSync(file, contents);
    }
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`It cannot be written: ${causeOf(error)}.`, { file });
  }
}
