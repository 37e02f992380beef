// A case, or one of its controls, while its job runs. A table that goes wrong drops out alone.

import { describeThrown } from '../../src/common/errors.ts';
import type { RunnableCase } from '../../src/plan/case.ts';
import { byTable } from '../../src/plan/groups.ts';
import { infeasible } from '../../src/plan/planned-table.ts';
import { type TableInstance, Unsupported } from '../../src/tables/instance.ts';
import { TableRefusal } from '../../src/tables/wasm/refusal.ts';
import { WrongAnswer } from '../../src/workloads/workload.ts';
import type { Measurement } from '../protocol/messages.ts';
import type { BatchTimer } from './batch-timer.ts';
import type { MemberState, Sampled } from './companion-api.ts';
import { type Mark, OutOfTime } from './job-control.ts';
import type { Opener } from './open-table.ts';
import type { Sampler } from './sampler.ts';

/** The refusals that are no fault of the table. */
const REFUSALS: Record<string, 'refused' | 'infeasible'> = {
  'no-placement': 'refused',
  'over-budget': 'refused',
  'beyond-universe': 'infeasible',
};

export interface Member extends MemberState {
  planned: RunnableCase;
  timer?: BatchTimer;
  sampler?: Sampler;
  counters?: Measurement['counters'];
  /** The share of its table that is in huge pages now, for a table that should be in them. */
  readHugePageShare?(): number | null;
  controls?: { small: Member; learnt: Member };
}

/** The members that use one table. */
export interface Unit {
  members: [Member, ...Member[]];
  open?: Opener;
  table?: TableInstance;
}

export const isAlive = ({ outcome }: MemberState): boolean => (outcome?.status ?? 'ok') === 'ok';

export function groupIntoUnits(members: readonly Member[]): Unit[] {
  const memberOf = new Map(members.map((member) => [member.planned, member]));
  return byTable([...memberOf.keys()]).map((cases) => ({
    members: cases.map((planned) => memberOf.get(planned)) as Unit['members'],
  }));
}

export function dropOut(members: readonly Member[], thrown: unknown, table?: TableInstance): void {
  if (thrown instanceof OutOfTime) throw thrown;
  const cause = table?.refusal?.() ?? thrown;
  for (const member of members) {
    if (cause instanceof Unsupported) member.outcome = infeasible(cause.message);
    else if (cause instanceof TableRefusal)
      member.outcome = { status: REFUSALS[cause.why] ?? 'failed', reason: cause.message };
    else if (cause instanceof WrongAnswer)
      member.outcome = { status: 'failed', reason: cause.message, cause: 'wrong-answer' };
    else member.outcome = { status: 'failed', reason: `it threw: ${describeThrown(cause).slice(0, 500)}` };
  }
}

/** Runs some of a table's code under the watchdog, for those of these members that are still in. A throw ends them alone. */
export function guarded(
  mark: Mark,
  unit: Unit,
  members: readonly Member[],
  work: (alive: Unit['members']) => unknown,
): void {
  const [first, ...others] = members.filter(isAlive);
  if (!first) return;
  mark(first.part);
  try {
    work([first, ...others]);
  } catch (thrown) {
    dropOut([first, ...others], thrown, unit.table);
  }
  mark(null);
}

export function readSampled({ timer, sampler, counters = null }: Member): Sampled | undefined {
  return timer && sampler && { turns: sampler.turns(), counters, isSet: timer.table.isSet };
}
