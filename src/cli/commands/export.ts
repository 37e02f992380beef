import { at } from '../../common/collections.ts';
import { InputError } from '../../common/errors.ts';
import { named, namesIn } from '../../common/names.ts';
import { EXPORTS } from '../../report/exports/registry.ts';
import { readResult } from '../../results/file.ts';
import { type Command, EXIT, say, valued } from '../command.ts';

const FORMATS = namesIn(EXPORTS).join(', ');

export const exportResult: Command = {
  name: 'export',
  words: ['RESULT', 1, 1],
  summary: 'Print a result in another format',
  options: { format: valued(FORMATS) },
  examples: [
    ['export reports/monday --format csv', 'for a spreadsheet'],
    ['export reports/monday --format markdown', 'for a pull request'],
  ],
  run({ flags, words }, terminal) {
    if (flags.format === undefined) throw new InputError(`Give --format, one of: ${FORMATS}.`);
    const format = named('format', String(flags.format), EXPORTS);
    const result = readResult(at(words, 0));
    if (!result.run.complete) say(terminal, 'Warning: this result is incomplete.');
    terminal.out(format.write(result));
    return EXIT.fine;
  },
};
