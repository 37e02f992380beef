// Splits a case's time into work, wrong guesses and memory. docs/model.md has the reasons.
//
// Each constant starts from the machine's probes, and is then fitted to the other cases of the same kind.

import { at, groupBy, range, sumOf, unique } from '../../common/collections.ts';
import { isBatched, isMeasured, OWN_HASH, traitsOf } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { workloadTraits } from '../../results/traits.ts';
import { median, tidy } from '../statistics/estimate.ts';
import type { Prior } from '../statistics/least-squares.ts';
import { fitWithoutEach } from '../statistics/least-squares.ts';
import type { Inputs } from './model-inputs.ts';
import { inputsOf, valueAt } from './model-inputs.ts';
import type { Explanation, Part } from './parts.ts';

/** Parts that miss a time by more than this share of it give no reason. */
export const FITS_WITHIN = 0.3;
/** How closely any model can meet a time, as a share of it. */
export const CASE_ERROR = 0.1;

interface Term extends Prior {
  part: Part;
  of(inputs: Inputs, item: MeasuredCase): number;
}

const isChain = (item: MeasuredCase): number => (workloadTraits(item).isSerial ? 1 : 0);

/** Cases whose code is alike enough to share constants. */
function kindOf(item: MeasuredCase, result: Result): string {
  const code = item.simulated?.instructions ? 'native' : (traitsOf(result, item.table)?.role ?? 'others');
  // Under a weak hash, regular keys give branches that can be learnt, and counts that swing from draw to draw.
  const isRegular = item.keys !== 'uniform' && !['mix', OWN_HASH].includes(item.hash);
  return `${code} ${isRegular} ${workloadTraits(item).isLookup ? 'lookups' : item.workload} ${item.keyType === 'string'}`;
}

function termsFor(cases: readonly MeasuredCase[], result: Result): Term[] {
  const { machine, run } = result;
  // A hash and a load from L1, as this run's rounds timed it; about 12 instructions.
  const unit = run.calibration.arithmetic?.length
    ? median(run.calibration.arithmetic)
    : 1.5 * valueAt(machine.latency, 0);
  const penalty = machine.mispredictNs ?? 5 * valueAt(machine.latency, 0);
  const term = (part: Part, value: number, spread: number, of: Term['of'], least = 0): Term => ({
    part,
    value,
    spread,
    least,
    of,
  });
  const isKernel = (inputs: Inputs): number => Number(inputs.instructions === 0);
  const extraWork = (field: 'table' | 'hash' | 'workload' | 'keyType', spread: number): Term[] =>
    unique(cases.map((item) => item[field])).map((name) =>
      term(
        'work',
        0,
        spread * unit,
        (_, item) => Number(item[field] === name && !(field === 'workload' && isChain(item))),
        -spread * unit,
      ),
    );
  const first = at(cases, 0);
  // A batch is fetched in a loop that overlaps more of its loads.
  const batching = (item: MeasuredCase): number => (isBatched(result, item) ? 0.6 : 1);
  const effort = (workloadTraits(first).isLookup ? 1 : 1.5) * (first.keyType === 'string' ? 5 : 1);
  return [
    term('work', 1.8 * effort * unit, 1.5 * effort * unit, isKernel),
    term('work', 0.35 * effort * unit, 0.3 * effort * unit, ({ probes }) => probes),
    term('work', unit / 12, unit / 20, ({ instructions }) => instructions),
    // Nothing overlaps in a chain, so the hash's whole latency counts.
    term('work', 1.5 * unit, 1.5 * unit, (_, item) => isChain(item)),
    ...extraWork('table', 0.5 * effort),
    ...extraWork('hash', 0.7 * effort),
    ...extraWork('keyType', 0.5),
    ...extraWork('workload', 0.3 * effort),
    // The wrong way is found out only once the hash and the load are done, so a guess costs more than in the probe.
    term('branches', 1.4 * penalty, 0.4 * penalty, ({ mispredicts }, item) => mispredicts * (1 - isChain(item))),
    term('branches', penalty, 0.4 * penalty, ({ mispredicts }, item) => mispredicts * isChain(item)),
    ...range(4).flatMap((level) => {
      const wait = ({ waits }: Inputs): number => at(waits, level);
      return [
        // Independent operations overlap their waits, until a wrong guess throws the later ones away.
        term(
          'memory',
          0.15,
          0.15,
          (inputs, item) => batching(item) * wait(inputs) * Math.min(inputs.jumps, 2) * (1 - isChain(item)),
        ),
        // A long search's later loads are started on a guess, and overlap still more.
        term('memory', 0.06, 0.1, (inputs, item) => wait(inputs) * Math.max(inputs.jumps - 2, 0) * (1 - isChain(item))),
        term(
          'memory',
          level < 2 ? 0.6 : 0.15,
          0.4,
          (inputs, item) => wait(inputs) * Math.min(inputs.mispredicts, 1) * (1 - isChain(item)),
        ),
        term('memory', 1, 0.4, (inputs, item) => wait(inputs) * isChain(item)),
        term('memory', 0.5, 0.4, (inputs, item) => wait(inputs) * Math.max(inputs.jumps - 1, 0) * isChain(item)),
        term('memory', level === 3 ? 0 : 0.15, 0.15, (inputs) => wait(inputs) * (inputs.lines - inputs.jumps)),
      ];
    }),
  ];
}

function explainKind(members: readonly { item: MeasuredCase; inputs: Inputs }[], result: Result): Explanation[] {
  const terms = termsFor(
    members.map(({ item }) => item),
    result,
  );
  const observations = members.map(({ item, inputs }) => ({
    terms: terms.map((term) => term.of(inputs, item)),
    value: item.nsPerOp.median,
    error: CASE_ERROR * item.nsPerOp.median,
  }));
  return fitWithoutEach(observations, terms).map((coefficients, index) => {
    const { item, inputs } = at(members, index);
    const amounts = at(observations, index).terms;
    const sum = (part: Part): number =>
      tidy(
        Math.max(
          sumOf(terms.entries(), ([place, term]) =>
            term.part === part ? at(coefficients, place) * at(amounts, place) : 0,
          ),
          0,
        ),
      );
    const parts = { work: sum('work'), branches: sum('branches'), memory: sum('memory') };
    const modelNs = parts.work + parts.branches + parts.memory;
    const unexplainedNs = item.nsPerOp.median - modelNs;
    return {
      item,
      by: 'model' as const,
      inputs,
      parts,
      modelNs,
      unexplainedNs,
      fits: Math.abs(unexplainedNs) <= FITS_WITHIN * item.nsPerOp.median,
    };
  });
}

/** By the model, of every case that has counts. */
export function modelledOf(result: Result): Explanation[] {
  const members = result.cases.filter(isMeasured).flatMap((item) => {
    const inputs = inputsOf(item, result);
    return inputs ? [{ item, inputs }] : [];
  });
  return [...groupBy(members, ({ item }) => kindOf(item, result)).values()].flatMap((same) =>
    explainKind(same, result),
  );
}

/** The median of the errors, and what nine in ten are within, as shares of the measured times. */
export function errorsOf(explanations: readonly Explanation[]): { median: number; ninthDecile: number } {
  const errors = explanations
    .map(({ item, unexplainedNs }) => Math.abs(unexplainedNs) / item.nsPerOp.median)
    .sort((left, right) => left - right);
  return { median: median(errors), ninthDecile: at(errors, Math.ceil(0.9 * errors.length) - 1) };
}
