// One page of each kind, with names and headings as long as users make them.
import { makeTemplate, simulateLab } from '../../scripts/trials/lab-simulation.ts';
import { compareMachines } from '../../src/analysis/hardware/lab.ts';
import { buildHistory } from '../../src/analysis/history/history.ts';
import { range } from '../../src/common/collections.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { readResult } from '../../src/results/file.ts';
import { compareResults } from './gate.js';
import { releasePath } from './releases.js';
import { makeCase, makeResult, night, steady } from './results.js';

const example = readResult(packagePath('test', 'fixtures', 'default-run'));
const LONG_NAMES = [
  'linear',
  'WideMap_with_a_very_long_name_and_MANY_CAPITALS_v1',
  'WideMap_with_a_very_long_name_and_MANY_CAPITALS_v2',
];

/** Twelve columns with long headings, and times from under a nanosecond to a millisecond. */
function longHeadings() {
  const cases = LONG_NAMES.flatMap((table, place) =>
    ['hit-or-miss', 'iterate-sparse', 'delete-miss'].flatMap((workload) =>
      range(4).map((way) =>
        makeCase(steady(0.5 * (1 + place) * 90 ** way), {
          table,
          workload,
          keyType: 'string',
          keys: 'customer_identifiers_2026.csv',
          grown: way % 2 === 1 || undefined,
          pressure: way > 1 ? 2 ** 25 : undefined,
          probes: { mean: 1.5 },
        }),
      ),
    ),
  );
  return makeResult(cases);
}

function paired() {
  const timed = (table, ns) =>
    makeCase(
      range(5).flatMap(() => steady(ns)),
      { table, hash: 'multiply-shift' },
    );
  const [, base, next] = LONG_NAMES;
  const gate = compareResults([makeResult([timed(next, 1000)])], makeResult([timed(next, 1300)]));
  return { ...makeResult([timed(base, 1000), timed(next, 1300)], { run: { pair: [base, next] } }), ...gate };
}

function machines() {
  return range(5).map((index) =>
    makeResult(
      [2 ** 10, 2 ** 16, 2 ** 24].flatMap((slots) =>
        LONG_NAMES.map((table, place) =>
          makeCase(steady(Math.log2(slots) * (1 + ((index + place) % 3))), { table, slots, bytes: 8 * slots }),
        ),
      ),
      {
        machine: {
          ...example.machine,
          cpu: `Processor ${index} with 96 cores`,
          host: `node${index}.cluster.example.org`,
        },
      },
    ),
  );
}

function history() {
  const runs = range(30).map((index) =>
    makeResult(
      LONG_NAMES.map((table) => makeCase(steady(1000 * 1.5 ** Math.floor(index / 8)), { table })),
      { run: { startedAt: night(index), commit: `${index}`.padEnd(40, 'a') } },
    ),
  );
  return { ...buildHistory(runs, 0.05), skipped: [] };
}

/** One host is slow throughout, one slows down, one stops, and then the code slows too. */
const troubledLab = (nights) => [
  ...simulateLab({
    hosts: 6,
    nights,
    template: makeTemplate(['hit']),
    slowness: ({ host, night }, { table }) =>
      (host === 0 || (host === 1 && night >= 12) ? 1.4 : 1) * (table === 'mine' && night >= 20 ? 1.3 : 1),
    edit({ host, night }, { machine }) {
      machine.host += '.cluster.example.org';
      return host !== 2 || night < 26;
    },
  }),
];

export const SAMPLE_PAGES = {
  "a lab's history": () => ({ kind: 'history', history: { ...buildHistory(troubledLab(30), 0.05), skipped: [] } }),
  "a lab's machines": () => ({ kind: 'machines', ...compareMachines(troubledLab(1), [], 0.05) }),
  'a default run': () => ({ kind: 'run', result: example }),
  'a run with studies and failures': () => ({ kind: 'run', result: readResult(releasePath('0.1.0')) }),
  'a run with long headings': () => ({ kind: 'run', result: longHeadings() }),
  ab: () => ({ kind: 'run', result: paired() }),
  machines: () => ({ kind: 'machines', results: machines() }),
  history: () => ({ kind: 'history', history: history() }),
};
