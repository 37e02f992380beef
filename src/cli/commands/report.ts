import { basename, dirname, resolve, sep } from 'node:path';
import { compareMachines } from '../../analysis/hardware/lab.ts';
import { describeSide, labelSides, withCorrectedMachine } from '../../analysis/hardware/machines.ts';
import { DEFAULT_THRESHOLD } from '../../analysis/statistics/verdict.ts';
import { at, unique } from '../../common/collections.ts';
import { REPORT_FILE } from '../../report/html.ts';
import { formatStatement } from '../../report/terminal/summary.ts';
import { paragraphs } from '../../report/terminal/text.ts';
import { describeLab, labFindings } from '../../report/wording/lab.ts';
import { machineFindings } from '../../report/wording/machines.ts';
import { plainText } from '../../report/wording/words.ts';
import { anonymous } from '../../results/anonymous.ts';
import { isFolder, RESULT_FILE, toJson } from '../../results/file.ts';
import { readHostResults } from '../../results/folder.ts';
import { applyViewOptions } from '../../results/reference.ts';
import { type Command, EXIT, say, valued } from '../command.ts';
import { settingFlags } from '../flags.ts';
import { writePage } from '../page-file.ts';

/** The last parts of each result's path, as many as tell them apart. */
function shortenPaths(paths: readonly string[]): string[] {
  const parts = paths.map((path) => resolve(basename(path) === RESULT_FILE ? dirname(path) : path).split(sep));
  const ends = (count: number): string[] => parts.map((each) => each.slice(-count).join('/'));
  return [1, 2, 3].map(ends).find((names) => unique(names).length === names.length) ?? ends(1);
}

const MAX_RESULTS = 1000;

export const report: Command = {
  name: 'report',
  words: ['RESULT...', 1, MAX_RESULTS],
  summary: "Rebuild a result's report, or compare several machines",
  options: {
    out: valued('the HTML file [report.html beside the result, or machines.html]'),
    ...settingFlags('reference', 'threshold', 'anonymous'),
  },
  examples: [
    ['report reports/monday', 'write its report.html again'],
    ['report laptop/ server/ --out both.html', 'two machines side by side'],
    ['report lab/', "each host's latest result, by kind of machine"],
  ],
  run({ flags, settings, words, json }, terminal) {
    const stored = readHostResults(words, (message) => say(terminal, message));
    const results = stored
      .map(({ result }) => applyViewOptions(withCorrectedMachine(result), settings))
      .map((result) => (flags.anonymous ? anonymous(result) : result));
    const paths = stored.map(({ path }) => path);
    if (results.length === 1) {
      const first = at(paths, 0);
      const folder = isFolder(first) ? first : dirname(first);
      const path = writePage({ kind: 'run', result: at(results, 0) }, flags.out, { folder, name: REPORT_FILE });
      terminal.out(json ? toJson({ report: path }) : paragraphs([`Report: ${path}`]));
      return EXIT.fine;
    }
    const folders = flags.anonymous ? [] : shortenPaths(paths);
    const compared = compareMachines(results, folders, settings.threshold ?? DEFAULT_THRESHOLD);
    const path = writePage({ kind: 'machines', ...compared }, flags.out, { folder: '.', name: 'machines.html' });
    const { lab } = compared;
    const sides = lab?.length === 1 ? [] : labelSides(compared.results, compared.folders);
    const ofHosts = lab ? labFindings(lab) : [];
    const ofSides = sides.length > 0 ? machineFindings(sides) : [];
    terminal.out(
      json
        ? toJson({ report: path, findings: [...ofHosts, ...ofSides].map(plainText), kinds: lab })
        : paragraphs(
            lab && [`${describeLab(lab)}.`, ...ofHosts.flatMap(formatStatement)],
            sides.map(describeSide),
            ofSides.flatMap(formatStatement),
            [`Report: ${path}`],
          ),
    );
    return EXIT.fine;
  },
};
