// Claims about open addressing and chaining.
import { expectedProbes } from '../../../analysis/model/textbook.ts';
import { at, range, sumOf } from '../../../common/collections.ts';
import type { Check } from '../../../results/study-schema.ts';
import { build } from '../../workload.ts';
import { probesByDraw } from '../hash-spreads.ts';
import { type Lab, meanProbes } from '../lab.ts';
import { check, estimateMean, estimateQuantile, estimateQuotient, type PointEstimate, type Theorem } from './checks.ts';

const SLOTS = 2 ** 20;
const LOADS = [0.5, 0.9, 0.95];
const QUERIES = 2 ** 16;
/**
 * Probes per lookup at each of LOADS, from a simulation of quadratic (triangular) probing at 2^20 slots. The
 * textbook's formula is an approximation that underestimates the misses.
 */
const QUADRATIC: Record<string, number[]> = { hit: [1.43, 2.88, 3.62], miss: [2.17, 12.14, 24.7] };

function probeChecks(lab: Lab, name: string): Check[] {
  const keys = lab.keys('uniform', SLOTS + QUERIES);
  const table = lab.table(name, 'mix', SLOTS);
  // Each trial fills one table, and measures it at each load. Linear probing's misses vary by 5% between draws, so it gets more trials.
  const trials = range(name === 'linear' ? 6 : 2).map((trial) => {
    table.reseed(lab.seed(trial));
    table.reset(SLOTS, SLOTS);
    return LOADS.map((load) => {
      const from = table.size();
      const entries = Math.floor(SLOTS * load);
      table.insert({ ...keys, from, count: entries - from }, from);
      return {
        hit: meanProbes(table, () => table.find({ ...keys, count: entries })),
        miss: meanProbes(table, () => table.find({ ...keys, from: SLOTS, count: QUERIES })),
      };
    });
  });
  return LOADS.flatMap((load, step) =>
    (['hit', 'miss'] as const).flatMap((workload) => {
      const measured = estimateMean(trials.map((trial) => at(trial, step)[workload]));
      const formula = expectedProbes(name, workload, load, SLOTS) ?? 0;
      const predicted = name === 'quadratic' ? at(QUADRATIC[workload] ?? [], step) : formula;
      const isLongMiss = workload === 'miss' && load >= 0.9;
      const label = `${name}, ${workload}, load ${load}`;
      return [
        check(
          name === 'quadratic' ? `${label}, against a stored simulation, not a formula` : label,
          measured,
          '=',
          predicted,
          (name === 'linear' && isLongMiss ? 0.1 : 0.03) * predicted,
        ),
        ...(name === 'quadratic' && isLongMiss
          ? [check(`${label}: above the textbook's model`, measured, '>=', formula, 0)]
          : []),
      ];
    }),
  );
}

export const probeCounts: Theorem = {
  id: 'probe-counts',
  claim:
    "Probes per lookup at 2^20 slots follow the textbook's formulas; quadratic probing follows a stored simulation, and its misses exceed the textbook's model.",
  run: (lab) => ['linear', 'quadratic', 'double', 'chaining'].flatMap((name) => probeChecks(lab, name)),
};

/** Measures the mean length of the run of full slots that contains a key, from the keys' real addresses in a linear-probing table. */
function runLength(
  lab: Lab,
  choice: { hash: string; keys: string; slotsPerKey: number },
  slots: number,
): PointEstimate {
  const entries = Math.floor(slots / choice.slotsPerKey);
  // The first key is skipped, because a table stores the key 0 outside its slots.
  const keys = { ...lab.keys(choice.keys, entries + 1), from: 1, count: entries };
  const words = lab.workspace.words(keys.block.address + 4, entries);
  const table = lab.table('linear', choice.hash, slots);
  return estimateMean(
    range(Math.max(2 ** 21 / slots, 32)).map((trial) => {
      table.reseed(lab.seed(trial));
      build(table, { slots }, keys);
      const addresses = words.map((key) => table.kernel.locate(key)).sort();
      const ends = [-1, ...range(entries).filter((index) => addresses[index + 1] !== at(addresses, index) + 8)];
      return sumOf(range(ends.length - 1), (run) => (at(ends, run + 1) - at(ends, run)) ** 2) / entries;
    }),
  );
}

export const runLengths: Theorem = {
  id: 'run-length',
  claim: 'Under linear probing, the run that holds a key has constant expected length as n grows.',
  run: (lab) =>
    [
      { label: 'ideal hashing (mix, random keys), m = 2en', hash: 'mix', keys: 'uniform', slotsPerKey: 2 * Math.E },
      { label: 'polynomial-5, dense keys, m = 8n', hash: 'polynomial-5', keys: 'dense', slotsPerKey: 8 },
    ].map((choice) =>
      check(
        `${choice.label}: the length at 2^17 slots over that at 2^11`,
        estimateQuotient(runLength(lab, choice, 2 ** 17), runLength(lab, choice, 2 ** 11)),
        '=',
        1,
        0.05,
      ),
    ),
};

const DRAWS = 1000;

export const weakHash: Theorem = {
  id: 'weak-hash',
  claim:
    'On dense keys, multiply-shift is usually better than random and now and then far worse. Tabulation has no such tail.',
  run(lab) {
    const spread = (hash: string): ((share: number) => PointEstimate) => {
      const sorted = probesByDraw(lab, {
        table: 'linear',
        hash,
        keys: 'dense',
        slots: 2 ** 16,
        load: 0.5,
        seeds: DRAWS,
      });
      return (share) => estimateQuantile(sorted, DRAWS, share);
    };
    const weak = spread('multiply-shift');
    const strong = spread('tabulation');
    return [
      check(
        "multiply-shift, probes per hit over 1,000 draws: the 99th percentile is at least twice the textbook's 1.5",
        weak(0.99),
        '>=',
        3,
        0,
      ),
      check('multiply-shift: the median draw is better than random', weak(0.5), '<=', 1.5, 0),
      check('tabulation: the median draw', strong(0.5), '=', 1.5, 0.03),
      check('tabulation: the 99th percentile', strong(0.99), '=', 1.54, 0.05),
    ];
  },
};
