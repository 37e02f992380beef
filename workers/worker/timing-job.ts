// One draw of a job: its keys are laid out, and its tables are built, timed in turn and checked.

import { at, splitIntoGroups, sumOf } from '../../src/common/collections.ts';
import { collectGarbage } from '../../src/common/node/v8.ts';
import { drawSeed, Random } from '../../src/common/random.ts';
import { hugePageBytes, hugePageShare } from '../../src/machine/pages.ts';
import { workspaceBytes } from '../../src/plan/cost.ts';
import { inWorkspace } from '../../src/plan/groups.ts';
import { isBuiltAlone, planSampling, type Sampling } from '../../src/plan/sampling.ts';
import { workloadTraits } from '../../src/results/traits.ts';
import { WORKSPACE_LIMIT } from '../../src/shared-memory.ts';
import type { GroupJob, JobResult } from '../protocol/messages.ts';
import type { WorkerContext } from './context.ts';
import { weighOnce } from './counts.ts';
import { type Draw, prepareDraw } from './draw.ts';
import { finalOutcome, type Staged, stageControls } from './group-controls.ts';
import { countUnits, guardUnits } from './group-counts.ts';
import type { JobControl } from './job-control.ts';
import type { LapBudget } from './laps.ts';
import { groupIntoUnits, guarded, isAlive, type Member, type Unit } from './member.ts';
import { Sampler } from './sampler.ts';
import { buildUnit, inspectMember, loadUnit } from './staging.ts';
import { summariseTurns } from './turns.ts';

/** The controls take a turn in one lap of so many. */
const CONTROL_LAPS = 3;

export class TimingJob {
  readonly #job: GroupJob;
  readonly #context: WorkerContext;
  readonly #control: JobControl;
  readonly #seed: number;
  readonly #sampling: Sampling;
  /** The job's own cases, without their controls. */
  readonly #members: Member[];
  /** The tables of the cases, and then those of the controls. */
  readonly #units: Unit[];
  /** The unit whose table is in the caches. */
  #warm: Unit | undefined;

  constructor(job: GroupJob, context: WorkerContext, control: JobControl) {
    this.#job = job;
    this.#context = context;
    this.#control = control;
    this.#seed = drawSeed(context.settings.seed, job.round, job.draw);
    this.#sampling = planSampling(job.cases, context.settings.caseMs);
    this.#members = job.cases.map((planned, part) => ({ planned, part }));
    this.#units = groupIntoUnits(this.#members);
  }

  async run(): Promise<JobResult[]> {
    const { timingLock, laps } = this.#context;
    // 1. Beside other workers: open the tables, count, and lay out the keys.
    const staged = await timingLock.shared(async () => {
      await this.#load();
      const counted = this.#asCounting(() => countUnits(this.#units, this.#job, this.#context, this.#control));
      return this.#layOut(counted);
    });
    const { draw } = at(staged, 0);

    // 2. Build and warm up the tables.
    for (const each of staged) {
      const hold = isBuiltAlone(each.unit.members[0].planned) ? 'exclusive' : 'shared';
      await timingLock[hold](() => buildUnit(each, this.#sampling, this.#context, this.#control));
    }

    // 3. Time them in turn, and check what each holds.
    await timingLock[!draw.isRunOnce && this.#fitsPrivateCache() ? 'shared' : 'exclusive'](async () => {
      // What building and warming left behind would otherwise be collected in somebody's turn.
      if (this.#hasJavascript) collectGarbage();
      this.#eachMember(this.#units, ({ sampler }) => sampler?.recover());
      this.#warm = undefined;
      const order = new Random(this.#seed, 'laps');
      let lap = 0;
      await laps.run(() => this.#runLap(order, lap++ % CONTROL_LAPS === 0), this.#lapBudget());
      this.#summarise();
      this.#asCounting(() => this.#inspect(draw));
    });

    // 4. Beside other workers: free the tables.
    return timingLock.shared(() => this.#close(draw));
  }

  get #hasJavascript(): boolean {
    return this.#job.cases.some(({ source }) => source.kind === 'javascript');
  }

  async #load(): Promise<void> {
    const { workspace, settings, laps } = this.#context;
    // The kernel gives a huge page only where all of it is already mapped.
    const margin = settings.pages === 'huge' ? hugePageBytes() : 0;
    workspace.reserve(Math.min(inWorkspace(this.#job.cases) + margin, WORKSPACE_LIMIT - workspace.top - 128));
    workspace.rewind();
    await laps.start();
    for (const unit of this.#units) await loadUnit(unit, this.#seed, this.#context, this.#control);
  }

  /** Does work that only a counting draw has, and books its time apart, since later draws will not repeat it. */
  #asCounting<Value>(work: () => Value): Value {
    const { timingLock } = this.#context;
    const before = timingLock.seconds;
    const value = work();
    if (this.#job.toCount.length > 0) this.#context.countingSeconds += timingLock.seconds - before;
    return value;
  }

  /** Lays out the keys of the cases, unless counting has, and those of their controls. */
  async #layOut(counted: Draw | undefined): Promise<Staged[]> {
    this.#control.checkpoint();
    const { cases, isUniform, toGuard, toControl } = this.#job;
    const { listLength, batch } = this.#sampling;
    const seed = this.#seed;
    const items = cases.map((planned) => planned.case);
    const draw = counted ?? prepareDraw(items, this.#context, { seed, isUniform, maxListLength: listLength, batch });
    if (!draw.isRunOnce) guardUnits(this.#units, toGuard, draw, this.#context, this.#control);
    const own = this.#units.map((unit) => ({ unit, draw }));
    const controlled = this.#members.filter((member) => isAlive(member) && toControl.includes(member.planned.case.id));
    const controls = stageControls(controlled, this.#context, { seed, batch, maxListLength: listLength / 2 });
    for (const { unit } of controls) {
      await loadUnit(unit, seed, this.#context, this.#control);
      this.#units.push(unit);
    }
    return [...own, ...controls];
  }

  /**
   * Tables that fit in this core's own caches are timed while other workers work. Only kernels are: the others share an
   * allocator or a collector, and a user's table may have state that all threads share.
   */
  #fitsPrivateCache(): boolean {
    const { privateCacheBytes } = this.#context.settings;
    return this.#units.every(({ table, members }) => {
      if (!table || !members.some(isAlive)) return true;
      const { source, case: item } = members[0].planned;
      if (source.kind !== 'kernel' || item.pressure || item.freshMemory) return false;
      // A table that has been emptied shows its size only in its peak.
      return privateCacheBytes > 0 && (table.footprint().peakBytes ?? Number.POSITIVE_INFINITY) <= privateCacheBytes;
    });
  }

  #lapBudget(): LapBudget {
    const timed = this.#members.filter(isAlive);
    const samplers = timed.flatMap(({ sampler }) => sampler ?? []);
    return {
      ns: sumOf(timed, ({ planned }) => this.#sampling.caseNs(planned.case)),
      laps: Sampler.minLaps(samplers, 1e6 * this.#context.settings.caseMs.max),
    };
  }

  #eachMember(units: readonly Unit[], work: (member: Member, isCold: boolean) => void): void {
    for (const unit of units) {
      for (const member of unit.members) {
        guarded(this.#control.mark, unit, [member], () => {
          work(member, this.#warm !== unit);
          this.#warm = workloadTraits(member.planned.case).isSkewed ? undefined : unit;
        });
      }
    }
  }

  #runLap(order: Random, hasControls: boolean): void {
    const due = this.#units.filter(({ members }) => hasControls || this.#members.includes(members[0]));
    this.#eachMember(order.shuffle(due), ({ sampler }, isCold) => {
      this.#control.checkpoint();
      sampler?.takeTurn(isCold);
    });
  }

  /** Gives each member its time, from its turns and those of the others that did the same work. */
  #summarise(): void {
    const timed = this.#units
      .flatMap(({ members }) => members)
      .filter(isAlive)
      .flatMap((member) =>
        member.timer && member.sampler ? { member, timer: member.timer, sampler: member.sampler } : [],
      );
    for (const group of splitIntoGroups(timed, ({ timer }) => timer.workload)) {
      const turns = group.map(({ sampler }) => sampler.turns());
      const timings = summariseTurns(turns, this.#sampling.mayHaveRareCosts);
      for (const [index, { member, timer }] of group.entries())
        member.outcome = {
          status: 'ok',
          ...at(timings, index),
          counters: member.counters ?? null,
          isSet: timer.table.isSet,
        };
    }
  }

  #inspect(draw: Draw): void {
    this.#eachMember(this.#units, (member, isCold) => {
      const isOwn = this.#members.includes(member);
      const isWeighed = isOwn && draw.isRunOnce && this.#job.toCount.includes(member.planned.case.id);
      inspectMember(member, { isCold, isOwn, isWeighed }, this.#context);
    });
  }

  #close(draw: Draw): JobResult[] {
    const context = this.#context;
    const isCounted = this.#job.toCount.length > 0;
    const share = isCounted ? this.#asCounting(() => hugePageShare(context.workspace.memory)) : null;
    for (const unit of this.#units) {
      this.#control.mark(unit.members[0].part);
      unit.table?.close?.();
      unit.table = undefined;
    }
    this.#control.mark(null);
    const results = this.#members.flatMap((member): JobResult[] => {
      const { planned, counts } = member;
      const outcome = finalOutcome(member);
      if (counts && draw.isRunOnce) Object.assign(counts, weighOnce({ cases: [planned], draw, context }));
      if (outcome?.status === 'ok' && counts)
        outcome.counts = { ...counts, hugePageShare: workspaceBytes(planned) > 0 ? share : null };
      return outcome ? [{ kind: 'case', id: planned.case.id, outcome }] : [];
    });
    for (const member of this.#units.flatMap((unit) => unit.members))
      Object.assign(member, { timer: undefined, sampler: undefined });
    if (this.#hasJavascript) collectGarbage();
    return results;
  }
}
