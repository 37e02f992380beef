// One draw of a job: its keys are laid out, and its tables are built, timed in turn and checked.

import { at, splitIntoGroups, sumOf } from '../../src/common/collections.ts';
import { collectGarbage } from '../../src/common/node/v8.ts';
import { drawSeed, Random } from '../../src/common/random.ts';
import { hugePageShare } from '../../src/machine/pages.ts';
import { workspaceBytes } from '../../src/plan/cost.ts';
import { inputKey } from '../../src/plan/groups.ts';
import { isBuiltAlone, planSampling, type Sampling } from '../../src/plan/sampling.ts';
import { needsCompanion } from '../../src/plan/settings.ts';
import { workloadTraits } from '../../src/results/traits.ts';
import type { GroupJob, JobResult } from '../protocol/messages.ts';
import type { Companion, MemberState, Sampled } from './companion-api.ts';
import type { WorkerContext } from './context.ts';
import { weighOnce } from './counts.ts';
import { type Draw, prepareDraw } from './draw.ts';
import { finalOutcome, type Staged, stageControls } from './group-controls.ts';
import { countUnits, guardUnits } from './group-counts.ts';
import type { JobControl } from './job-control.ts';
import type { LapBudget } from './laps.ts';
import { groupIntoUnits, guarded, isAlive, type Member, readSampled, type Unit } from './member.ts';
import { isLocal, RemoteTables } from './remote-tables.ts';
import { Sampler } from './sampler.ts';
import { type AuditOptions, buildUnit, inspectMember, loadUnit, reserveWorkspace } from './staging.ts';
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
  readonly #remote: RemoteTables;
  /** The draw of each of the job's own cases. */
  readonly #draws = new Map<Member, Draw>();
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
    this.#remote = new RemoteTables(job, this.#members, context, control);
  }

  async run(): Promise<JobResult[]> {
    const { timingLock, laps } = this.#context;
    const start = timingLock.seconds;
    // Copies work on the other workers' cores.
    const preparing = this.#job.cases.some((planned) => planned.case.copies) ? 'exclusive' : 'shared';
    // 1. Beside other workers: open the tables, count, and lay out the keys.
    const staged = await timingLock[preparing](() =>
      this.#remote.open(async () => {
        await this.#load();
        return this.#layOut();
      }),
    );
    const { isRunOnce } = at(staged, 0).draw;

    // 2. Build and warm up the tables.
    for (const each of staged) {
      const hold = isBuiltAlone(each.unit.members[0].planned) ? 'exclusive' : preparing;
      const buildOwn = (): void => buildUnit(each, this.#sampling, this.#context, this.#control);
      await timingLock[hold](() => this.#remote.build(each.unit, buildOwn));
    }

    const preparedNs = 1e9 * (timingLock.seconds - start - this.#context.countingSeconds);

    // 3. Time them in turn, and check what each holds.
    await timingLock[!isRunOnce && this.#fitsPrivateCache() ? 'shared' : 'exclusive'](async () => {
      await this.#recover();
      const order = new Random(this.#seed, 'laps');
      let lap = 0;
      await laps.run(() => this.#runLap(order, lap++ % CONTROL_LAPS === 0), this.#lapBudget(preparedNs));
      await this.#summarise();
      await this.#asCounting(() => this.#inspect(isRunOnce));
    });

    // 4. Beside other workers: free the tables.
    return timingLock[preparing](() => this.#close());
  }

  get #hasJavascript(): boolean {
    return this.#job.cases.some(({ source }) => source.kind === 'javascript');
  }

  async #load(): Promise<void> {
    reserveWorkspace(this.#job.cases, this.#context);
    await this.#context.laps.start();
    for (const unit of this.#units) await loadUnit(unit, this.#seed, this.#context, this.#control);
  }

  /** Does work that only a counting draw has, and books its time apart, since later draws will not repeat it. */
  async #asCounting<Value>(work: () => Value | Promise<Value>): Promise<Value> {
    const { timingLock } = this.#context;
    const before = timingLock.seconds;
    const value = await work();
    if (this.#job.toCount.length > 0) this.#context.countingSeconds += timingLock.seconds - before;
    return value;
  }

  /** Counts the cases of these tables, which all have the same keys, and lays out those keys unless counting has. */
  async #stage(units: readonly Unit[]): Promise<Draw> {
    const members = this.#members.filter((member) => units.some((unit) => unit.members.includes(member)));
    const cases = members.map(({ planned }) => planned);
    const job = { ...this.#job, cases };
    const counted = await this.#asCounting(() => countUnits(units, job, this.#context, this.#control));
    this.#control.checkpoint();
    const { listLength, batch } = this.#sampling;
    const choice = { seed: this.#seed, isUniform: job.isUniform, maxListLength: listLength, batch };
    const items = cases.map((planned) => planned.case);
    const draw = counted ?? prepareDraw(items, this.#context, choice);
    if (!draw.isRunOnce) guardUnits(units, job.toGuard, draw, this.#context, this.#control);
    for (const member of members) this.#draws.set(member, draw);
    return draw;
  }

  /** Lays out the keys of the cases, and those of their controls. */
  async #layOut(): Promise<Staged[]> {
    const { toControl } = this.#job;
    const { listLength, batch } = this.#sampling;
    const seed = this.#seed;
    const own: Staged[] = [];
    for (const units of splitIntoGroups(this.#units, ({ members }) => inputKey(members[0].planned.case))) {
      const draw = await this.#stage(units);
      own.push(...units.map((unit) => ({ unit, draw })));
    }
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
    if (this.#job.cases.some(needsCompanion)) return false;
    return this.#units.every(({ table, members }) => {
      if (!table || !members.some(isAlive)) return true;
      const { source, case: item } = members[0].planned;
      if (source.kind !== 'kernel' || item.pressure || item.freshMemory) return false;
      // A table that has been emptied shows its size only in its peak.
      return privateCacheBytes > 0 && (table.footprint().peakBytes ?? Number.POSITIVE_INFINITY) <= privateCacheBytes;
    });
  }

  #lapBudget(preparedNs: number): LapBudget {
    const timed = this.#members.filter(isAlive);
    const samplers = timed.flatMap(({ pace }) => (pace ? { pace } : []));
    return {
      ns: Math.max(
        sumOf(timed, ({ planned }) => this.#sampling.caseNs(planned.case)),
        Math.min(preparedNs, timed.length * this.#sampling.matchingNs),
      ),
      laps: Sampler.minLaps(samplers, 1e6 * this.#context.settings.caseMs.max),
    };
  }

  async #recover(): Promise<void> {
    await this.#remote.recover();
    // What building and warming left behind would otherwise be collected in somebody's turn.
    if (this.#hasJavascript) collectGarbage();
    for (const unit of this.#units)
      for (const member of unit.members) guarded(this.#control.mark, unit, [member], () => member.sampler?.recover());
  }

  /** Does some timed work of each member's, `here` or in the companion that has its table. */
  async #eachMember(
    units: readonly Unit[],
    here: (member: Member, isCold: boolean) => void,
    there: (member: Member, companion: Companion) => Promise<MemberState[]>,
  ): Promise<void> {
    for (const unit of units) {
      for (const member of unit.members.filter(isAlive)) {
        const { planned } = member;
        if (needsCompanion(planned)) {
          this.#control.checkpoint();
          await this.#remote.run(
            unit,
            member,
            () => here(member, false),
            (companion) => there(member, companion),
          );
        } else guarded(this.#control.mark, unit, [member], () => here(member, this.#warm !== unit));
        this.#warm = workloadTraits(planned.case).isSkewed || needsCompanion(planned) ? undefined : unit;
      }
    }
  }

  #runLap(order: Random, hasControls: boolean): Promise<void> {
    const due = this.#units.filter(({ members }) => hasControls || this.#members.includes(members[0]));
    const takeTurn = ({ sampler }: Member, isCold: boolean): void => {
      this.#control.checkpoint();
      sampler?.takeTurn(isCold);
    };
    // One copy and several share a table, and whichever comes second finds it a little warmer.
    for (const { members } of due) if (members.some(({ planned }) => planned.case.copies)) order.shuffle(members);
    return this.#eachMember(order.shuffle(due), takeTurn, ({ part }, companion) => companion.takeTurn(part));
  }

  /** Gives each member its time, from its turns and those of the others that had the same workload. */
  async #summarise(): Promise<void> {
    const timed: { member: Member; sampled: Sampled }[] = [];
    for (const member of this.#units.flatMap(({ members }) => members).filter(isAlive)) {
      const sampled = isLocal(member) ? readSampled(member) : await this.#remote.readSampled(member);
      if (sampled) timed.push({ member, sampled });
    }
    const workOf = (member: Member): unknown =>
      this.#members.includes(member) ? member.planned.case.workload : member.timer?.workload;
    for (const group of splitIntoGroups(timed, ({ member }) => workOf(member))) {
      const turns = group.map(({ sampled }) => sampled.turns);
      const timings = summariseTurns(turns, this.#sampling.mayHaveRareCosts);
      for (const [index, { member, sampled }] of group.entries())
        member.outcome = { status: 'ok', ...at(timings, index), counters: sampled.counters, isSet: sampled.isSet };
    }
  }

  #inspect(isRunOnce: boolean): Promise<void> {
    const optionsFor = (member: Member): Omit<AuditOptions, 'isCold'> => {
      const isOwn = this.#members.includes(member);
      return { isOwn, isWeighed: isOwn && isRunOnce && this.#job.toCount.includes(member.planned.case.id) };
    };
    return this.#eachMember(
      this.#units,
      (member, isCold) => inspectMember(member, { ...optionsFor(member), isCold }, this.#context),
      (member, companion) => {
        const { part, outcome, counts } = member;
        return companion.inspect({ part, outcome, counts }, optionsFor(member));
      },
    );
  }

  async #close(): Promise<JobResult[]> {
    const context = this.#context;
    const isCounted = this.#job.toCount.length > 0;
    const share = isCounted ? await this.#asCounting(() => hugePageShare(context.workspace.memory)) : null;
    const ofCompanions = await this.#remote.close();
    for (const unit of this.#units) {
      this.#control.mark(unit.members[0].part);
      unit.table?.close?.();
      unit.table = undefined;
    }
    this.#control.mark(null);
    const results = this.#members.flatMap((member): JobResult[] => {
      const { planned, counts } = member;
      const outcome = finalOutcome(member);
      const draw = this.#draws.get(member);
      if (counts && draw?.isRunOnce) Object.assign(counts, weighOnce({ cases: [planned], draw, context }));
      if (outcome?.status === 'ok' && counts)
        outcome.counts = { ...counts, hugePageShare: workspaceBytes(planned) > 0 ? share : null };
      return outcome ? [{ kind: 'case', id: planned.case.id, outcome }] : [];
    });
    for (const member of this.#units.flatMap((unit) => unit.members))
      Object.assign(member, { timer: undefined, sampler: undefined });
    if (this.#hasJavascript) collectGarbage();
    return [...results, ...ofCompanions];
  }
}
