import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../common/errors.ts';
import { named } from '../../common/names.ts';
import { fileError, readText, writeText } from '../../common/node/files.ts';
import { packagePath } from '../../common/node/paths.ts';
import { toJson } from '../../results/file.ts';
import { shellWord } from '../../results/reproduce.ts';
import { type Command, EXIT, valued } from '../command.ts';

const CONFIG = 'bench.config.ts';
/** By language: the example to start from, what it is then called, and the built-in tables to compare it with. */
const STARTERS = [
  { name: 'ts', alias: 'typescript', example: 'table.ts', file: 'table.ts', rivals: "'js-map', 'js-tuned'" },
  { name: 'c', example: 'lists.c', file: 'table.c', rivals: "'std', 'tuned'" },
  { name: 'cpp', alias: 'c++', example: 'map.cpp', file: 'table.cpp', rivals: "'std', 'tuned'" },
  { name: 'rust', alias: 'rs', example: 'map.rs', file: 'table.rs', rivals: "'rust', 'tuned'" },
];

export const init: Command = {
  name: 'init',
  words: ['[DIR]', 0, 1],
  summary: 'Write a starter config and table',
  options: { language: valued('ts, c, cpp or rust [ts]') },
  examples: [
    ['init', 'write bench.config.ts and table.ts here'],
    ['init mine --language rust', 'a Rust table, in the folder mine'],
  ],
  run({ flags: { language = 'ts' }, words: [folder = '.'], json }, terminal) {
    const asked = String(language).toLowerCase();
    const { example, file, rivals } =
      STARTERS.find(({ alias }) => alias === asked) ?? named('language', asked, STARTERS);
    const files = [CONFIG, file].map((name) => join(folder, name));
    const existing = files.find((path) => existsSync(path));
    if (existing)
      throw new InputError(`${existing} already exists, so nothing was written. Move it away, or name another folder.`);
    try {
      mkdirSync(folder, { recursive: true });
    } catch (thrown) {
      throw fileError('create the folder', folder, thrown);
    }
    const settings = readText(packagePath('examples', CONFIG));
    writeText(join(folder, CONFIG), settings.replaceAll('table.ts', file).replace("'js-map', 'js-tuned'", rivals));
    writeText(join(folder, file), readText(packagePath('examples', example)));
    const config = folder === '.' ? '' : ` --config ${shellWord(join(folder, CONFIG))}`;
    terminal.out(
      json ? toJson({ files }) : `Wrote ${files.join(' and ')}. Edit the table, then: npx hashbench run${config}\n`,
    );
    return EXIT.fine;
  },
};
