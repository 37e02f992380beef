// Splits a case's time into work, wrong guesses and memory. docs/model.md has the reasons.
//
// Each constant starts from the machine's probes, and is then fitted to the other cases of the same kind.

import { at, splitIntoGroups, sumOf, unique } from '../../common/collections.ts';
import { isBatched, isMeasured, OWN_HASH, traitsOf } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { workloadTraits } from '../../results/traits.ts';
import { median } from '../statistics/estimate.ts';
import { fitWithoutEach, type Prior } from '../statistics/least-squares.ts';
import { buildModelInputs, type Inputs, valueAt } from './model-inputs.ts';
import { type Explanation, type Part, splitTime } from './parts.ts';

/** How closely any model can meet a time, as a share of it. */
export const CASE_ERROR = 0.1;

/** A wrong way is found out only once the hash and the load are done, so a misprediction costs this many times what the machine's probe measures. */
export const MISPREDICT_FACTOR = 1.4;

interface Term extends Prior {
  part: Part;
  /** What the constant is multiplied by in one case. */
  amount: number;
}

/** Cases whose code is alike enough to share constants. */
function classifyCase(item: MeasuredCase, result: Result): string {
  const code = item.simulated?.instructions ? 'native' : (traitsOf(result, item.table)?.role ?? 'others');
  // Under a weak hash, regular keys give branches that can be learnt, and counts that swing from draw to draw.
  const isRegular = item.keys !== 'uniform' && !['mix', OWN_HASH].includes(item.hash);
  return `${code} ${isRegular} ${workloadTraits(item).isLookup ? 'lookups' : item.workload} ${item.keyType === 'string'}`;
}

/** Each table, hash, type of key and workload of a kind has a constant of its own, for the work that it adds. */
const FIELDS = ['table', 'hash', 'keyType', 'workload'] as const;
type Names = Map<(typeof FIELDS)[number], string[]>;

/** The cases of one kind have the same terms, in different amounts. */
function buildTerms(item: MeasuredCase, inputs: Inputs, names: Names, result: Result): Term[] {
  const { machine, run } = result;
  const { probes, instructions, mispredicts, lines, jumps, waits } = inputs;
  // A hash and a load from L1, as this run's rounds timed it; about 12 instructions.
  const unit = run.calibration.arithmetic?.length
    ? median(run.calibration.arithmetic)
    : 1.5 * valueAt(machine.latency, 0);
  const penalty = machine.mispredictNs ?? 5 * valueAt(machine.latency, 0);
  const { isSerial, isLookup } = workloadTraits(item);
  const chained = isSerial ? 1 : 0;
  const independent = 1 - chained;
  // A batch is fetched in a loop that overlaps more of its loads.
  const batching = isBatched(result, item) ? 0.6 : 1;
  const effort = (isLookup ? 1 : 1.5) * (item.keyType === 'string' ? 5 : 1);
  const spreads = { table: 0.5 * effort, hash: 0.7 * effort, keyType: 0.5, workload: 0.3 * effort };
  function term(part: Part, value: number, spread: number, amount: number, min = 0): Term {
    return { part, value, spread, min, amount };
  }
  return [
    term('work', 1.8 * effort * unit, 1.5 * effort * unit, Number(instructions === 0)),
    term('work', 0.35 * effort * unit, 0.3 * effort * unit, probes),
    term('work', unit / 12, unit / 20, instructions),
    // Nothing overlaps in a chain, so the hash's whole latency counts.
    term('work', 1.5 * unit, 1.5 * unit, chained),
    ...[...names].flatMap(([field, all]) => {
      const spread = spreads[field] * unit;
      const amount = field === 'workload' ? independent : 1;
      return all.map((name) => term('work', 0, spread, item[field] === name ? amount : 0, -spread));
    }),
    term('branches', MISPREDICT_FACTOR * penalty, 0.4 * penalty, mispredicts * independent),
    term('branches', penalty, 0.4 * penalty, mispredicts * chained),
    ...waits.flatMap((wait, level) => [
      // Independent operations overlap their waits, until a wrong guess throws the later ones away.
      term('memory', 0.15, 0.15, batching * wait * Math.min(jumps, 2) * independent),
      // A long search's later loads are started on a guess, and overlap still more.
      term('memory', 0.06, 0.1, wait * Math.max(jumps - 2, 0) * independent),
      term('memory', level < 2 ? 0.6 : 0.15, 0.4, wait * Math.min(mispredicts, 1) * independent),
      term('memory', 1, 0.4, wait * chained),
      term('memory', 0.5, 0.4, wait * Math.max(jumps - 1, 0) * chained),
      term('memory', level === 3 ? 0 : 0.15, 0.15, wait * (lines - jumps)),
    ]),
  ];
}

function explainKind(members: readonly { item: MeasuredCase; inputs: Inputs }[], result: Result): Explanation[] {
  const names: Names = new Map(FIELDS.map((field) => [field, unique(members.map(({ item }) => item[field]))]));
  const terms = members.map(({ item, inputs }) => buildTerms(item, inputs, names, result));
  const observations = members.map(({ item }, index) => ({
    terms: at(terms, index).map(({ amount }) => amount),
    value: item.nsPerOp.median,
    error: CASE_ERROR * item.nsPerOp.median,
  }));
  return fitWithoutEach(observations, at(terms, 0)).map((coefficients, index) => {
    const { item, inputs } = at(members, index);
    const times = at(terms, index).map(({ part, amount }, place) => ({ part, ns: at(coefficients, place) * amount }));
    const timeOf = (part: Part): number => sumOf(times, (each) => (each.part === part ? each.ns : 0));
    return { by: 'model', inputs, ...splitTime(item, (part) => Math.max(timeOf(part), 0)) };
  });
}

/** By the model, of every case that has counts. */
export function explainByModel(result: Result): Explanation[] {
  const members = result.cases.filter(isMeasured).flatMap((item) => {
    // The machine's probes ran on one core and in one size of page, and the simulation knows no cache pressure or page fault.
    const isModelled = !item.copies && item.pages !== 'huge' && !item.pressure && !item.freshMemory;
    const inputs = isModelled && buildModelInputs(item, result);
    return inputs ? [{ item, inputs }] : [];
  });
  return splitIntoGroups(members, ({ item }) => classifyCase(item, result)).flatMap((same) =>
    explainKind(same, result),
  );
}

/** The median of the errors, and what nine in ten are within, as shares of the measured times. */
export function summariseErrors(explanations: readonly Explanation[]): { median: number; ninthDecile: number } {
  const errors = explanations
    .map(({ item, unexplainedNs }) => Math.abs(unexplainedNs) / item.nsPerOp.median)
    .sort((left, right) => left - right);
  return { median: median(errors), ninthDecile: at(errors, Math.ceil(0.9 * errors.length) - 1) };
}
