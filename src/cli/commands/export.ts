import { compareMachines } from '../../analysis/hardware/lab.ts';
import { withCorrectedMachine } from '../../analysis/hardware/machines.ts';
import { DEFAULT_THRESHOLD } from '../../analysis/statistics/verdict.ts';
import { at } from '../../common/collections.ts';
import { InputError } from '../../common/errors.ts';
import { named, namesIn, unknownName } from '../../common/names.ts';
import { findChart } from '../../report/charts.ts';
import { EXPORTS } from '../../report/exports/registry.ts';
import type { PageData } from '../../report/html.ts';
import { readResult } from '../../results/file.ts';
import { applyViewOptions } from '../../results/reference.ts';
import type { Result } from '../../results/schema.ts';
import { type Command, EXIT, valued, warn } from '../command.ts';
import { settingFlags } from '../flags.ts';

const FORMATS = [...namesIn(EXPORTS), 'svg'];

/** A chart of the page that `report` makes of these results. */
function exportChart(stored: Result[], format: string, name: string | undefined): string {
  if (format !== 'svg' && format !== 'csv')
    throw new InputError(`A chart cannot be written as ${format}. Give --format svg or csv, or leave out --chart.`);
  const results = stored.map(withCorrectedMachine);
  const page: PageData =
    results.length > 1
      ? { kind: 'machines', ...compareMachines(results, [], DEFAULT_THRESHOLD) }
      : { kind: 'run', result: at(results, 0) };
  return findChart(page, name)[format]();
}

function exportCases(results: Result[], format: string): string {
  const { write, takesSeveral } = named('format', format, EXPORTS);
  if (results.length > 1 && !takesSeveral)
    throw new InputError(
      `The format ${format} knows a case by its id alone, so it holds one result. Export each by itself, or join shards with "hashbench merge".`,
    );
  return write(...results);
}

export const exportResult: Command = {
  name: 'export',
  words: ['RESULT...', 1, 1000],
  summary: 'Print results, or one of their charts, in another format',
  options: {
    format: valued(FORMATS.join(', ')),
    chart: valued("one of the report's charts, as svg or csv; an unknown name lists them"),
    ...settingFlags('reference', 'threshold'),
  },
  examples: [
    ['export reports/* --format csv', 'for a spreadsheet'],
    ['export reports/monday --format markdown', 'for a pull request'],
    ['export reports/monday --format latex', 'a table for a paper'],
    ['export reports/monday --format svg --chart overview', 'a figure for a paper'],
  ],
  run({ flags, settings, words }, terminal) {
    if (flags.format === undefined) throw new InputError(`Give --format, one of: ${FORMATS.join(', ')}.`);
    const format = String(flags.format);
    if (!FORMATS.includes(format)) throw unknownName('format', format, FORMATS);
    const chart = flags.chart === undefined ? undefined : String(flags.chart);
    const results = words.map((word) => applyViewOptions(readResult(word), settings));
    const incomplete = words.filter((_, index) => !at(results, index).run.complete);
    warn(
      terminal,
      incomplete.map((word) => `${words.length > 1 ? word : 'this result'} is incomplete.`),
    );
    terminal.out(format === 'svg' || chart ? exportChart(results, format, chart) : exportCases(results, format));
    return EXIT.fine;
  },
};
