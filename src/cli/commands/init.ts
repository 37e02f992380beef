import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../common/errors.ts';
import { named } from '../../common/names.ts';
import { toJson } from '../../results/file.ts';
import { shellWord } from '../../results/reproduce.ts';
import { fileError, readText, writeText } from '../../system/files.ts';
import { packagePath } from '../../system/paths.ts';
import { type Command, EXIT, valued } from '../command.ts';

const CONFIG = 'bench.config.ts';
/** By language: the example to start from, and what it is then called. */
const STARTERS = [
  { name: 'ts', example: 'table.ts', file: 'table.ts' },
  { name: 'c', example: 'lists.c', file: 'table.c' },
  { name: 'cpp', example: 'map.cpp', file: 'table.cpp' },
  { name: 'rust', example: 'map.rs', file: 'table.rs' },
];
const ALIASES: Record<string, string> = { 'c++': 'cpp', rs: 'rust', typescript: 'ts' };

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
    const { example, file } = named(
      'language',
      Object.hasOwn(ALIASES, asked) ? String(ALIASES[asked]) : asked,
      STARTERS,
    );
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
    writeText(
      join(folder, CONFIG),
      file === 'table.ts'
        ? settings
        : settings
            .replaceAll('table.ts', file)
            .replace("'js-map', 'js-tuned'", `'${file === 'table.rs' ? 'rust' : 'std'}', 'tuned'`),
    );
    writeText(join(folder, file), readText(packagePath('examples', example)));
    const config = folder === '.' ? '' : ` --config ${shellWord(join(folder, 'bench.config.ts'))}`;
    terminal.out(
      json ? toJson({ files }) : `Wrote ${files.join(' and ')}. Edit the table, then: npx hashbench run${config}\n`,
    );
    return EXIT.fine;
  },
};
