// Rewrites the bundled basis sets from NWChem's library. The optional argument is the folder of its files;
// the default is where Debian's package nwchem-data puts them.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const library = process.argv[2] ?? '/usr/share/nwchem/libraries';
const NAMES = ['sto-3g', '6-31g', 'cc-pvdz', 'aug-cc-pvdz', 'cc-pvtz'];
const ELEMENTS = 'H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar'.split(' ');

/** NWChem has a column for each contraction. Gaussian's format has a shell for each, except in SP. */
function shellLines(type, rows) {
  const shell = (primitives) => [`${type} ${primitives.length} 1.00`, ...primitives.map((row) => row.join(' '))];
  if (type === 'SP') return shell(rows);
  return rows[0]
    .slice(1)
    .flatMap((_, column) => shell(rows.map((row) => [row[0], row[column + 1]]).filter(([, value]) => value !== 0)));
}

function elementLines(text, element) {
  const block = new RegExp(`^basis "${element}_.*\\n([^]*?)^end`, 'm').exec(text);
  if (!block) throw new Error(`${element} is missing.`);
  const shells = block[1].split(new RegExp(`^${element} +`, 'm')).slice(1);
  const lines = shells.flatMap((shell) => {
    const [type, ...rows] = shell.trim().split(/\s*\n\s*/);
    const numbers = rows.map((row) => row.replace(/d/gi, 'e').split(/\s+/).map(Number));
    if (numbers.flat().some(Number.isNaN)) throw new Error(`A shell of ${element} cannot be read.`);
    return shellLines(type, numbers);
  });
  return [`${element} 0`, ...lines, '****'];
}

for (const name of NAMES) {
  const text = readFileSync(join(library, name), 'utf8');
  const citations = text.slice(0, text.search(/^basis /m)).match(/^#.*\S/gm);
  const source = [
    '/*!',
    ' * From the basis-set library of NWChem, cut to H-Ar and rewritten in Gaussian format by tools/basis/convert.mjs.',
    ' * Copyright (c) 1994-2010 Pacific Northwest National Laboratory, Battelle Memorial Institute.',
    ' * Licensed under the Educational Community License, Version 2.0: see packages/gaussians/NOTICE.',
    ' *',
    ...citations.map((line) => ` *${line.slice(1)}`),
    ' */',
    `export const text: string = \`${ELEMENTS.flatMap((element) => elementLines(text, element)).join('\n')}\`;`,
  ];
  writeFileSync(`packages/gaussians/src/basis/bundled/${name}.ts`, `${source.join('\n')}\n`);
}
