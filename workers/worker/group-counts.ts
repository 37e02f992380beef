// The untimed passes of a job. Another worker's timing waits for one table's pass, and not for the whole job's.

import { at, range } from '../../src/common/collections.ts';
import { drawSeed } from '../../src/common/random.ts';
import type { RunnableCase } from '../../src/plan/case.ts';
import { BATCH } from '../../src/workloads/workload.ts';
import type { Counts } from '../protocol/messages.ts';
import type { WorkerContext } from './context.ts';
import { drawsToCount, mayBePathological } from './counting-pass.ts';
import { type Counting, countAll, countProbes } from './counts.ts';
import { type Draw, prepareDraw } from './draw.ts';
import { guarded, isAlive, type Mark, type Member, type Unit } from './member.ts';
import type { Opener } from './open-table.ts';

export async function countUnits(
  units: readonly Unit[],
  toCount: readonly string[],
  draw: Draw,
  context: WorkerContext,
  mark: Mark,
): Promise<void> {
  const { workspace, timingLock, settings } = context;

  /** When a pass over a shared table goes wrong, each member has one of its own, so that only the right ones drop out. */
  async function pass(
    unit: Unit,
    members: readonly Member[],
    under: Draw,
    work: (open: Opener, counting: Counting, alive: readonly Member[]) => void,
  ): Promise<void> {
    const alive = members.filter(isAlive);
    await timingLock.shared(() =>
      guarded(mark, unit, alive, () => {
        const cases = alive.map(({ planned }) => planned) as [RunnableCase];
        const turnTo = (planned: RunnableCase): void => mark(at(alive, cases.indexOf(planned)).part);
        if (unit.open) work(unit.open, { cases, draw: under, context, turnTo }, alive);
      }),
    );
    if (alive.length < 2 || alive.every(isAlive)) return;
    for (const member of alive) {
      member.outcome = undefined;
      await pass(unit, [member], under, work);
    }
  }

  for (const unit of units) {
    const due = unit.members.filter(({ planned }) => toCount.includes(planned.case.id));
    const rests = new Map<Member, () => Counts>();
    await pass(unit, due, draw, (open, counting, alive) => {
      for (const [index, rest] of countAll(open, counting).entries()) rests.set(at(alive, index), rest);
    });
    for (const [member, rest] of rests) member.counts = await timingLock.shared(rest);
    const risky = unit.members.filter((member) => !due.includes(member) && mayBePathological(member.planned));
    await pass(unit, risky, draw, (open, counting) => countProbes(open, counting, 1));
  }

  const probing = ({ members }: Unit): Member[] => members.filter(({ counts }) => counts?.probes);
  const cases = units.flatMap(probing).map(({ planned }) => planned);
  const top = workspace.top;
  for (const number of range(cases[0] ? drawsToCount(cases[0]) : 0)) {
    const choice = { seed: drawSeed(settings.seed, number), mostListed: BATCH };
    const other = await timingLock.shared(() =>
      prepareDraw(
        cases.map((planned) => planned.case),
        context,
        choice,
      ),
    );
    for (const unit of units) {
      await pass(unit, probing(unit), other, (open, counting, alive) => {
        for (const [index, probes] of countProbes(open, counting, BATCH).entries()) {
          const { counts } = at(alive, index);
          if (probes && counts) counts.byDraw = [...(counts.byDraw ?? []), probes];
        }
      });
      // A draw that is refused here is only left out of the mean.
      for (const member of probing(unit)) if (member.outcome?.status === 'refused') member.outcome = undefined;
    }
    workspace.rewind(top);
  }
}
