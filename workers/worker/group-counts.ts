// The untimed passes of a job.

import { at, range } from '../../src/common/collections.ts';
import { drawSeed } from '../../src/common/random.ts';
import type { RunnableCase } from '../../src/plan/case.ts';
import { planSampling } from '../../src/plan/sampling.ts';
import { BATCH } from '../../src/workloads/workload.ts';
import type { Counts, GroupJob } from '../protocol/messages.ts';
import type { WorkerContext } from './context.ts';
import { drawsToCount } from './counting-pass.ts';
import { type Counting, countAll, countProbes } from './counts.ts';
import { type Draw, prepareDraw } from './draw.ts';
import type { JobControl } from './job-control.ts';
import { guarded, isAlive, type Member, type Unit } from './member.ts';
import type { Opener } from './open-table.ts';

interface PassContext {
  draw: Draw;
  context: WorkerContext;
  control: JobControl;
}

type Pass = (open: Opener, counting: Counting, alive: readonly Member[]) => void;

/** When a pass over a shared table goes wrong, each member has one of its own, so that only the right ones drop out. */
function runPass(unit: Unit, members: readonly Member[], setting: PassContext, pass: Pass): void {
  const { draw, context, control } = setting;
  const alive = members.filter(isAlive);
  guarded(control.mark, unit, alive, () => {
    const cases = alive.map(({ planned }) => planned) as [RunnableCase];
    const turnTo = (planned: RunnableCase): void => control.mark(at(alive, cases.indexOf(planned)).part);
    if (unit.open) pass(unit.open, { cases, draw, context, turnTo, checkpoint: control.checkpoint }, alive);
  });
  if (alive.length < 2 || alive.every(isAlive)) return;
  for (const member of alive) {
    member.outcome = undefined;
    runPass(unit, [member], setting, pass);
  }
}

const among = ({ members }: Unit, ids: readonly string[]): Member[] =>
  members.filter((member) => isAlive(member) && ids.includes(member.planned.case.id));

function forgiveRefusals(members: readonly Member[]): void {
  for (const member of members) if (member.outcome?.status === 'refused') member.outcome = undefined;
}

/** Builds these cases' tables under a budget of probes first. A draw that would take hours to build is then refused, and not timed. */
export function guardUnits(
  units: readonly Unit[],
  toGuard: readonly string[],
  draw: Draw,
  context: WorkerContext,
  control: JobControl,
): void {
  for (const unit of units)
    runPass(unit, among(unit, toGuard), { draw, context, control }, (open, counting) => countProbes(open, counting, 1));
}

/** All the counts of these members, under one draw. */
function countInFull(unit: Unit, members: readonly Member[], setting: PassContext): void {
  const rests = new Map<Member, () => Counts>();
  runPass(unit, members, setting, (open, counting, alive) => {
    for (const [index, rest] of countAll(open, counting).entries()) rests.set(at(alive, index), rest);
  });
  for (const [member, rest] of rests) {
    setting.control.checkpoint();
    member.counts = rest();
  }
}

/** Their probes alone under one more draw, for the mean. A draw that is refused here is only left out of it. */
function countAgain(unit: Unit, members: readonly Member[], setting: PassContext): void {
  runPass(unit, members, setting, (open, counting, alive) => {
    for (const [index, probes] of countProbes(open, counting, BATCH).entries()) {
      const { counts } = at(alive, index);
      if (probes && counts) counts.byDraw = [...(counts.byDraw ?? []), probes];
    }
  });
  forgiveRefusals(members);
}

function countOtherDraws(units: readonly Unit[], context: WorkerContext, control: JobControl): void {
  const { workspace, settings } = context;
  const top = workspace.top;
  const probing = ({ members }: Unit): Member[] => members.filter(({ counts }) => counts?.probes);
  const cases = units.flatMap(probing).map(({ planned }) => planned);
  const items = cases.map((planned) => planned.case);
  for (const round of range(cases[0] ? drawsToCount(cases[0]) : 0)) {
    const draw = prepareDraw(items, context, { seed: drawSeed(settings.seed, round), maxListLength: BATCH });
    for (const unit of units) countAgain(unit, probing(unit), { draw, context, control });
    workspace.rewind(top);
  }
}

/**
 * Counts the cases in `toCount`. Whichever round does this, a case is counted under the first draw of the first round that it did not
 * refuse, so that one seed gives the same counts on every machine. If that is the job's own draw, it stays laid out, and is returned.
 */
export function countUnits(
  units: readonly Unit[],
  job: GroupJob,
  context: WorkerContext,
  control: JobControl,
): Draw | undefined {
  const { workspace, settings } = context;
  const top = workspace.top;
  const uncounted = (unit: Unit): Member[] => among(unit, job.toCount).filter(({ counts }) => !counts);
  const items = job.cases.map((planned) => planned.case);
  // A JavaScript table without probes is only weighed, which the list of operations does not change.
  const isOnlyWeighed = job.cases.every(({ source }) => source.kind === 'javascript' && !source.counting);
  const maxListLength = isOnlyWeighed ? planSampling(job.cases, settings.caseMs).listLength : undefined;
  let own: Draw | undefined;
  for (let round = job.firstCountedRound; !own && units.flatMap(uncounted).length > 0; round++) {
    const draw = prepareDraw(items, context, { seed: drawSeed(settings.seed, round), maxListLength });
    if (round === job.round) own = draw;
    for (const unit of draw.isRunOnce ? [] : units) {
      const members = uncounted(unit);
      countInFull(unit, members, { draw, context, control });
      if (!own) forgiveRefusals(members);
    }
    if (!own) workspace.rewind(top);
    if (draw.isRunOnce) break;
  }
  countOtherDraws(units, context, control);
  return own;
}
