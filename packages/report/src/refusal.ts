import type { InputError } from '@ergode/kernel';

/** `file:line: option: cause`, as editors and terminals link it, and then what to try. */
export function renderRefusal({ message, location: { file, line, option, hint } }: InputError): string {
  const place = file !== undefined && line !== undefined ? `${file}:${line}` : file;
  const head = [place, option, message].filter(Boolean).join(': ');
  return hint ? `${head}\n  ${hint}` : head;
}
