// Connects the gate to a run: reads the baseline before the rounds, and adds the verdicts after them.

import { pairFindings } from '../gate/ab.ts';
import type { Findings, Verdict } from '../gate/judge.ts';
import { outcomeOf } from '../gate/outcome.ts';
import type { Plan } from '../plan/plan.ts';
import { readBaseline } from '../results/folder.ts';
import type { Machine } from '../results/machine-schema.ts';
import { type Pair, pairedCases } from '../results/pairs.ts';
import type { Result } from '../results/schema.ts';
import { baselineFindings } from './baseline.ts';
import { type Match, Retiming, withTimes } from './retiming.ts';

/** `ab` judges the run's own pairs, and then measures its suspects again. */
export async function abFindings(retiming: Retiming, pair: Pair): Promise<Findings> {
  const { result, plan } = retiming;
  const found = pairFindings(result, pair, plan.options);
  if (!found.comparison.gateOn.includes('time')) return found;
  const times = new Map(found.verdicts.filter(({ metric }) => metric === 'time').map((each) => [each.id, each]));
  const first = new Map<Match, Verdict>();
  for (const { id, ...cases } of pairedCases(result, pair)) {
    const [base, next, time] = [retiming.planned(cases.base.id), retiming.planned(cases.next.id), times.get(id)];
    if (base && next && time) first.set({ id, base, next }, time);
  }
  const second = await retiming.confirm(first);
  return withTimes(pairFindings(result, pair, plan.options), [...second.values()]);
}

/** Reads the baseline at once, so that a bad one stops the run before it starts. Returns a function that adds the verdicts to the finished result. */
export function openGate(
  plan: Plan,
  machine: Machine,
  say: (message: string) => void,
): (result: Result, signal?: AbortSignal) => Promise<void> {
  const { options, pair } = plan;
  const bases = options.baseline === undefined || pair ? undefined : readBaseline(options.baseline, machine, say);
  return async (result, signal) => {
    const retiming = new Retiming(plan, result, say, signal);
    if (pair) Object.assign(result, outcomeOf(await abFindings(retiming, pair)));
    if (bases) Object.assign(result, outcomeOf(await baselineFindings(retiming, bases)));
  };
}
