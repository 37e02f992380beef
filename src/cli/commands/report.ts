import { basename, dirname, resolve, sep } from 'node:path';
import { describeSide, labelSides, withCorrectedMachine } from '../../analysis/hardware/machines.ts';
import { at, unique } from '../../common/collections.ts';
import { REPORT_FILE } from '../../report/html.ts';
import { formatStatement } from '../../report/terminal/summary.ts';
import { paragraphs } from '../../report/terminal/text.ts';
import { machineFindings } from '../../report/wording/machines.ts';
import { plainText } from '../../report/wording/words.ts';
import { anonymous } from '../../results/anonymous.ts';
import { isFolder, RESULT_FILE, readResult, toJson } from '../../results/file.ts';
import { applyViewOptions } from '../../results/reference.ts';
import { type Command, EXIT, valued } from '../command.ts';
import { settingFlags } from '../flags.ts';
import { writePage } from '../page-file.ts';

/** The last parts of each result's path, as many as tell them apart. */
function shortenPaths(paths: readonly string[]): string[] {
  const parts = paths.map((path) => resolve(basename(path) === RESULT_FILE ? dirname(path) : path).split(sep));
  const ends = (count: number): string[] => parts.map((each) => each.slice(-count).join('/'));
  return [1, 2, 3].map(ends).find((names) => unique(names).length === names.length) ?? ends(1);
}

export const report: Command = {
  name: 'report',
  words: ['RESULT...', 1, 12],
  summary: "Rebuild a result's report, or compare several machines",
  options: {
    out: valued('the HTML file [report.html beside the result, or machines.html]'),
    ...settingFlags('reference', 'threshold', 'anonymous'),
  },
  examples: [
    ['report reports/monday', 'write its report.html again'],
    ['report laptop/ server/ --out both.html', 'two machines side by side'],
  ],
  run({ flags, settings, words, json }, terminal) {
    const results = words
      .map((word) => applyViewOptions(withCorrectedMachine(readResult(word)), settings))
      .map((result) => (flags.anonymous ? anonymous(result) : result));
    const first = at(words, 0);
    const folders = flags.anonymous ? [] : shortenPaths(words);
    const folder = isFolder(first) ? first : dirname(first);
    const path =
      results.length === 1
        ? writePage({ kind: 'run', result: at(results, 0) }, flags.out, { folder, name: REPORT_FILE })
        : writePage({ kind: 'machines', results, folders }, flags.out, { folder: '.', name: 'machines.html' });
    const sides = results.length > 1 ? labelSides(results, folders) : [];
    const found = sides.length > 0 ? machineFindings(sides) : undefined;
    terminal.out(
      json
        ? toJson({ report: path, findings: found?.map(plainText) })
        : paragraphs(sides.map(describeSide), found?.flatMap(formatStatement), [`Report: ${path}`]),
    );
    return EXIT.fine;
  },
};
