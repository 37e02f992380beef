import { dirname } from 'node:path';
import { at } from '../../common/collections.ts';
import { checkOptions, FLAGS } from '../../plan/options.ts';
import { REPORT_FILE } from '../../report/html.ts';
import { anonymous } from '../../results/anonymous.ts';
import { isFolder, readResult, toJson } from '../../results/file.ts';
import { viewOf } from '../../results/reference.ts';
import { type Command, EXIT, toggle, valued } from '../command.ts';
import { REFERENCE, THRESHOLD } from '../flags.ts';
import { writePage } from '../page-file.ts';

export const report: Command = {
  name: 'report',
  words: ['RESULT...', 1, 12],
  summary: "Rebuild a result's report, or compare several machines",
  options: {
    out: valued('the HTML file [report.html beside the result, or machines.html]'),
    ...REFERENCE,
    ...THRESHOLD,
    anonymous: toggle('leave out host and user names and paths'),
  },
  examples: [
    ['report reports/monday', 'write its report.html again'],
    ['report laptop/ server/ --out both.html', 'two machines side by side'],
  ],
  run({ flags, words, json }, terminal) {
    const asked = checkOptions({ reference: flags.reference, threshold: flags.threshold }, FLAGS);
    const results = words
      .map((word) => viewOf(readResult(word), asked))
      .map((result) => (flags.anonymous ? anonymous(result) : result));
    const first = at(words, 0);
    const path =
      results.length === 1
        ? writePage({ kind: 'run', result: at(results, 0) }, flags.out, {
            folder: isFolder(first) ? first : dirname(first),
            name: REPORT_FILE,
          })
        : writePage({ kind: 'machines', results }, flags.out, { folder: '.', name: 'machines.html' });
    terminal.out(json ? toJson({ report: path }) : `Report: ${path}\n`);
    return EXIT.fine;
  },
};
