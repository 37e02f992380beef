import Papa from 'papaparse';
import { chooseBase, rankGroups } from '../../analysis/summary/ranking.ts';
import { namesOf, VARIANTS } from '../../results/axes.ts';
import { describeHardware } from '../../results/environment.ts';
import type { CaseResult, Result } from '../../results/schema.ts';

/** A cell that a spreadsheet would take for a formula gets a leading apostrophe. Papa Parse's own test misses those with a line break. */
const FORMULA = /^\s*[=+\-@\t\r]/;

export const csvText = (rows: unknown[][]): string =>
  `${Papa.unparse(rows, { escapeFormulae: FORMULA, newline: '\n' })}\n`;

type CsvColumns = Record<string, (item: CaseResult) => unknown>;

const fields = (...names: string[]): CsvColumns =>
  Object.fromEntries(names.map((name) => [name, (item: CaseResult) => item[name]]));

/** Scripts rely on their order, so other columns go after them. */
const RELEASED: CsvColumns = {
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
};

/** `cases` are some of the result's. A ratio is against the reference, the base of `ab`, or else the fastest in the group. */
export function toCsv(result: Result, cases: readonly CaseResult[] = result.cases): string {
  const ratios = new Map(
    rankGroups(result).flatMap((ranking) => {
      const base = chooseBase(ranking.ranked, result.run.reference ?? result.run.pair?.[0] ?? null);
      return base ? ranking.ranked.map((item) => [item.id, { base, ...ranking.ratio(item, base) }] as const) : [];
    }),
  );
  const columns: CsvColumns = {
    ...RELEASED,
    ...Object.fromEntries(
      namesOf(VARIANTS).map((name) => [name, (item: CaseResult) => item[name] ?? VARIANTS[name].defaultValue]),
    ),
    ...fields('concurrent'),
    machine: () => describeHardware(result.machine),
    reference: ({ id }) => ratios.get(id)?.base.id,
    ratio: ({ id }) => ratios.get(id)?.ratio,
    ratioLow: ({ id }) => ratios.get(id)?.low,
    ratioHigh: ({ id }) => ratios.get(id)?.high,
    verdict: ({ id }) => ratios.get(id)?.verdict,
    commit: ({ table }) => result.tables.find(({ name }) => name === table)?.commit,
  };
  const rows = cases.map((item) => Object.values(columns).map((read) => read(item)));
  return csvText([Object.keys(columns), ...rows]);
}
