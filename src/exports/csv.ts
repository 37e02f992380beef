import Papa from 'papaparse';
import type { Result } from '../results/schema.ts';

/** A cell that a spreadsheet would take for a formula gets a leading apostrophe. Papa Parse's own test misses those with a line break. */
const FORMULA = /^\s*[=+\-@\t\r]/;

const FIELDS = [
  'id',
  'table',
  'hash',
  'keyType',
  'keys',
  'workload',
  'slots',
  'load',
  'threads',
  'status',
  'reason',
  'entries',
  'bytes',
  'peakBytes',
  'realLoad',
] as const;
const FIGURES = [
  'nsPerOp',
  'nsPerOpLow',
  'nsPerOpHigh',
  'rounds',
  'probes',
  'probesMax',
  'probesExpected',
  'lines',
  'buildNsPerEntry',
  'draws',
  'valueBytes',
  'allocations',
  'longestPauseNs',
  'simulatedL1Misses',
  'simulatedL2Misses',
  'simulatedLastLevelMisses',
  'simulatedMispredicts',
  'simulatedInstructions',
];

export function toCsv({ cases }: Pick<Result, 'cases'>): string {
  const rows = cases.map((item) => [
    ...FIELDS.map((field) => item[field]),
    ...[item.nsPerOp?.median, item.nsPerOp?.low, item.nsPerOp?.high, item.rounds.length],
    ...[item.probes?.mean, item.probes?.max, item.probes?.expected, item.lines?.mean],
    ...[item.status === 'ok' ? item.build?.nsPerEntry.median : null, item.draws],
    ...[item.valueBytes, item.allocations, item.longestPauseNs],
    ...(['l1Misses', 'l2Misses', 'lastLevelMisses', 'mispredicts', 'instructions'] as const).map(
      (field) => item.simulated?.[field],
    ),
  ]);
  return `${Papa.unparse([[...FIELDS, ...FIGURES], ...rows], { escapeFormulae: FORMULA, newline: '\n' })}\n`;
}
