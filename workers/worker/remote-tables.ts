// The tables of one job that are in companion processes, as the worker directs them.
import { groupBy, range } from '../../src/common/collections.ts';
import { needsCompanion, processKindOf } from '../../src/plan/settings.ts';
import type { GroupJob, JobResult } from '../protocol/messages.ts';
import type { Companion, MemberState, Sampled } from './companion-api.ts';
import { letOtherSleep } from './companions.ts';
import type { WorkerContext } from './context.ts';
import { runTogether } from './copies.ts';
import type { JobControl } from './job-control.ts';
import { isAlive, type Member, type Unit } from './member.ts';

/** True when the worker itself times this member, whether or not copies run beside it. */
export const isLocal = ({ planned }: Member): boolean => processKindOf(planned) === 'plain';

type Call = (companion: Companion) => Promise<MemberState[]>;

export class RemoteTables {
  readonly #job: GroupJob;
  readonly #context: WorkerContext;
  readonly #control: JobControl;
  readonly #members: readonly Member[];

  constructor(job: GroupJob, members: readonly Member[], context: WorkerContext, control: JobControl) {
    this.#job = job;
    this.#members = members;
    this.#context = context;
    this.#control = control;
  }

  /** The companions that have a member's table. The first times it, unless the worker does. */
  #holders(member: Member): Companion[] {
    const copies = range(member.planned.case.copies ?? 1).slice(isLocal(member) ? 1 : 0);
    return copies.map((copy) => this.#context.companions.get(processKindOf(member.planned), copy));
  }

  #partsByHolder(members: readonly Member[]): [Companion, number[]][] {
    const held = members.flatMap((member) => this.#holders(member).map((holder) => ({ holder, part: member.part })));
    return [...groupBy(held, ({ holder }) => holder)].map(([holder, own]) => [holder, own.map(({ part }) => part)]);
  }

  /** Does the worker's own work while these calls run, and waits for all of them even if one throws. */
  async #meanwhile<Value>(calls: readonly Promise<unknown>[], own: () => Value | Promise<Value>): Promise<Value> {
    const settled = Promise.allSettled(calls);
    let value: Value;
    try {
      value = await own();
    } finally {
      await settled;
    }
    // A companion's OutOfTime arrives as a plain error, so the deadline is looked at first.
    await Promise.all(calls).catch((thrown) => {
      this.#control.checkpoint();
      throw thrown;
    });
    return value;
  }

  /** A member takes its state from the companion that times it. Of its other copies, only a failure counts. */
  async #adopt(companion: Companion, answer: Promise<MemberState[]>): Promise<void> {
    for (const state of await answer) {
      const member = this.#members[state.part];
      if (!member || !isAlive(member)) continue;
      const isTimedThere = !isLocal(member) && this.#holders(member)[0] === companion;
      if (isTimedThere) Object.assign(member, state, { counts: state.counts ?? member.counts });
      else if (!isAlive(state)) member.outcome = state.outcome;
    }
  }

  /** Has the companions lay out their keys, while the worker does `own`. */
  open<Value>(own: () => Promise<Value>): Promise<Value> {
    const calls = this.#partsByHolder(this.#members).map(([companion, parts]) => companion.open(this.#job, parts));
    return this.#meanwhile(calls, own);
  }

  /** Builds all the copies of a table at once. */
  async build({ members }: Unit, buildOwn: () => void): Promise<void> {
    const held = this.#partsByHolder(members.filter((member) => this.#members.includes(member) && isAlive(member)));
    const calls = held.map(([companion, parts]) => this.#adopt(companion, companion.build(parts)));
    const awaited = members.find((member) => needsCompanion(member.planned)) ?? members[0];
    await this.#watched(awaited, calls, () => isLocal(members[0]) && buildOwn());
  }

  /** The watchdog takes a wait for another process as time in this member's table. */
  async #watched(member: Member, calls: readonly Promise<unknown>[], own: () => unknown): Promise<void> {
    this.#control.mark(member.part);
    await this.#meanwhile(calls, async () => {
      await own();
      this.#control.mark(member.part);
    });
    this.#control.mark(null);
  }

  async recover(): Promise<void> {
    const held = this.#partsByHolder(this.#members);
    await Promise.all(held.map(([companion]) => this.#adopt(companion, companion.recover())));
  }

  /** Does some timed work of a member's, `here` or `there`, while its other copies run. */
  async run(unit: Unit, member: Member, here: () => void, there: Call): Promise<void> {
    const { barrier } = this.#context.companions;
    barrier.reset();
    const calls = this.#holders(member).map((companion, index) =>
      this.#adopt(companion, index === 0 && !isLocal(member) ? there(companion) : companion.accompany(member.part)),
    );
    await this.#watched(member, calls, () => isLocal(member) && runTogether(barrier, unit, member, here));
    letOtherSleep();
  }

  async readSampled(member: Member): Promise<Sampled | undefined> {
    return this.#holders(member)[0]?.readSampled(member.part);
  }

  async close(): Promise<JobResult[]> {
    const closed = await Promise.all(this.#partsByHolder(this.#members).map(([companion]) => companion.close()));
    for (const [what, why] of closed.flatMap(({ leftOut }) => leftOut)) this.#context.leaveOut(what, why);
    return closed.map(({ cpuMs }) => ({ kind: 'companions', cpuMs }));
  }
}
