import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../common/errors.ts';
import { toJson } from '../../results/file.ts';
import { shellWord } from '../../results/reproduce.ts';
import { fileError, readText, writeText } from '../../system/files.ts';
import { packagePath } from '../../system/paths.ts';
import { type Command, EXIT } from '../command.ts';

const STARTERS = ['bench.config.ts', 'table.ts'];

export const init: Command = {
  name: 'init',
  words: ['[DIR]', 0, 1],
  summary: 'Write a starter config and table',
  options: {},
  examples: [['init', 'write bench.config.ts and table.ts here']],
  run({ words: [folder = '.'], json }, terminal) {
    const files = STARTERS.map((name) => join(folder, name));
    const existing = files.find((path) => existsSync(path));
    if (existing)
      throw new InputError(`${existing} already exists, so nothing was written. Move it away, or name another folder.`);
    try {
      mkdirSync(folder, { recursive: true });
    } catch (thrown) {
      throw fileError('create the folder', folder, thrown);
    }
    for (const name of STARTERS) writeText(join(folder, name), readText(packagePath('examples', name)));
    const config = folder === '.' ? '' : ` --config ${shellWord(join(folder, 'bench.config.ts'))}`;
    terminal.out(
      json ? toJson({ files }) : `Wrote ${files.join(' and ')}. Edit the table, then: npx hashbench run${config}\n`,
    );
    return EXIT.fine;
  },
};
