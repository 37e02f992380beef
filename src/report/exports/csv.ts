import Papa from 'papaparse';
import { namesOf, VARIANTS, type Variants } from '../../results/axes.ts';
import { isMeasured } from '../../results/cases.ts';
import { describeHardware, hostName } from '../../results/environment.ts';
import type { CaseResult, Result } from '../../results/schema.ts';
import { printable } from '../terminal/text.ts';
import { type ReferenceRatio, referenceRatios } from './reference-ratios.ts';

/** A cell that a spreadsheet would take for a formula gets a leading apostrophe. Papa Parse's own test misses those with a line break. */
const FORMULA = /^\s*[=+\-@\t\r]/;

/** A CSV is often printed, so a control character is spelt out as it is in a terminal. */
const cleanCell = (cell: unknown): unknown => (typeof cell === 'string' ? printable(cell) : cell);

export const csvText = (rows: unknown[][]): string =>
  `${Papa.unparse(
    rows.map((row) => row.map(cleanCell)),
    { escapeFormulae: FORMULA, newline: '\n' },
  )}\n`;

/** `ratio` is the case's time over its reference's. */
type CsvColumns = Record<string, (item: CaseResult, result: Result, ratio: ReferenceRatio | undefined) => unknown>;

const fields = (...names: string[]): CsvColumns =>
  Object.fromEntries(names.map((name) => [name, (item: CaseResult) => item[name]]));

const variants = (...names: (keyof Variants)[]): CsvColumns =>
  Object.fromEntries(names.map((name) => [name, (item: CaseResult) => item[name] ?? VARIANTS[name].defaultValue]));

/** Each is a count for one operation. Its column is there, empty, where the machine has no such counter. */
const counters = (...names: string[]): CsvColumns =>
  Object.fromEntries(
    names.map((name) => [name, (item: CaseResult) => (isMeasured(item) ? item.counters?.[name] : null)]),
  );

/** Scripts rely on their order, so a new column goes at the end. */
const FIXED_COLUMNS: CsvColumns = {
  ...fields('id', 'table', 'hash', 'keyType', 'keys', 'workload', 'slots', 'load', 'threads', 'status', 'reason'),
  ...fields('entries', 'bytes', 'peakBytes', 'realLoad'),
  nsPerOp: ({ nsPerOp }) => nsPerOp?.median,
  nsPerOpLow: ({ nsPerOp }) => nsPerOp?.low,
  nsPerOpHigh: ({ nsPerOp }) => nsPerOp?.high,
  rounds: ({ rounds }) => rounds.length,
  probes: ({ probes }) => probes?.mean,
  probesMax: ({ probes }) => probes?.max,
  probesExpected: ({ probes }) => probes?.expected,
  lines: ({ lines }) => lines?.mean,
  buildNsPerEntry: (item) => (item.status === 'ok' ? item.build?.nsPerEntry.median : null),
  ...fields('draws', 'valueBytes', 'allocations', 'longestPauseNs'),
  simulatedL1Misses: ({ simulated }) => simulated?.l1Misses,
  simulatedL2Misses: ({ simulated }) => simulated?.l2Misses,
  simulatedLastLevelMisses: ({ simulated }) => simulated?.lastLevelMisses,
  simulatedMispredicts: ({ simulated }) => simulated?.mispredicts,
  simulatedInstructions: ({ simulated }) => simulated?.instructions,
  ...variants('valueBytes', 'maps', 'grown', 'freshMemory', 'pressure', 'maxLoad'),
  ...variants('first', 'preload', 'opMap', 'mapColumn'),
  ...fields('concurrent'),
  machine: (_item, { machine }) => describeHardware(machine),
  reference: (_item, _result, ratio) => ratio?.base.id,
  ratio: (_item, _result, ratio) => ratio?.ratio,
  ratioLow: (_item, _result, ratio) => ratio?.low,
  ratioHigh: (_item, _result, ratio) => ratio?.high,
  verdict: (_item, _result, ratio) => ratio?.verdict,
  commit: ({ table }, { tables }) => tables.find(({ name }) => name === table)?.commit,
  host: (_item, { machine }) => hostName(machine),
  startedAt: (_item, { run }) => run.startedAt,
  pages: (item, { run }) => item.pages ?? (run.pages === 'huge' ? 'huge' : 'small'),
  ...counters('cycles', 'instructions', 'branchMisses', 'l1Misses', 'lastLevelMisses', 'tlbMisses'),
  ...counters('taskClockNs', 'pageFaults', 'contextSwitches'),
  ...fields('hugePageShare'),
  seed: (_item, { run }) => run.seed,
  runCommit: (_item, { run }) => run.commit,
};

/** An axis that has no column above gets one after them. */
const COLUMNS = { ...FIXED_COLUMNS, ...variants(...namesOf(VARIANTS).filter((name) => !(name in FIXED_COLUMNS))) };

function buildRows(result: Result, cases: readonly CaseResult[]): unknown[][] {
  const ratios = referenceRatios(result);
  return cases.map((item) => Object.values(COLUMNS).map((read) => read(item, result, ratios.get(item.id))));
}

/** One heading, and then a row for each case of each result. */
export const toCsv = (...results: Result[]): string =>
  csvText([Object.keys(COLUMNS), ...results.flatMap((result) => buildRows(result, result.cases))]);

/** `cases` are some of the result's. Their ratios are still those of the whole run. */
export const casesToCsv = (result: Result, cases: readonly CaseResult[]): string =>
  csvText([Object.keys(COLUMNS), ...buildRows(result, cases)]);
