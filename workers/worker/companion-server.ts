// What runs in a companion process: some of a job's tables, which are built and take their turns when the worker says.
import { expose } from 'comlink/dist/esm/comlink.mjs';
import { at, splitIntoGroups } from '../../src/common/collections.ts';
import { collectGarbage, compileWithOptimiser } from '../../src/common/node/v8.ts';
import { drawSeed } from '../../src/common/random.ts';
import { libc } from '../../src/machine/libc.ts';
import { forbidHugePages } from '../../src/machine/pages.ts';
import { inputKey } from '../../src/plan/groups.ts';
import { planSampling, type Sampling } from '../../src/plan/sampling.ts';
import type { GroupJob, Job, WorkerData } from '../protocol/messages.ts';
import { TimingLock } from '../protocol/timing-lock.ts';
import type { CompanionApi, MemberState, Sampled } from './companion-api.ts';
import { BARRIER_DESCRIPTOR, letOtherSleep, processEndpoint } from './companions.ts';
import { WorkerContext } from './context.ts';
import { runTogether } from './copies.ts';
import { CopyBarrier } from './copy-barrier.ts';
import { prepareDraw } from './draw.ts';
import type { Staged } from './group-controls.ts';
import { controlJob, type JobControl } from './job-control.ts';
import { groupIntoUnits, guarded, type Member, readSampled } from './member.ts';
import { type AuditOptions, buildUnit, inspectMember, loadUnit, reserveWorkspace } from './staging.ts';

const PR_SET_PDEATHSIG = 1;
const SIGKILL = 9;

const stateOf = ({ part, outcome, counts, pace }: Member): MemberState => ({ part, outcome, counts, pace });

interface OpenJob {
  staged: Staged[];
  sampling: Sampling;
  control: JobControl;
  hasJavascript: boolean;
}

class CompanionServer implements CompanionApi {
  readonly #barrier = new CopyBarrier(BARRIER_DESCRIPTOR);
  #context!: WorkerContext;
  #job!: OpenJob;
  #cpuMs = 0;

  start(data: Omit<WorkerData, 'timingLock' | 'running'>): void {
    if (data.settings.pages === 'huge' && !data.areHugePagesForbidden) forbidHugePages(false);
    compileWithOptimiser(data.settings.v8Flags);
    this.#context = new WorkerContext({ ...data, timingLock: TimingLock.buffer(1), running: new Int32Array() });
  }

  open(job: GroupJob & Job, parts: number[]): void {
    // A job that ran out of time was never closed.
    for (const { unit } of this.#job?.staged ?? []) unit.table?.close?.();
    const context = this.#context;
    const members = parts.map((part) => ({ planned: at(job.cases, part), part }));
    const cases = members.map(({ planned }) => planned);
    const sampling = planSampling(job.cases, context.settings.caseMs);
    const seed = drawSeed(context.settings.seed, job.round, job.draw);
    const choice = { seed, isUniform: job.isUniform, maxListLength: sampling.listLength, batch: sampling.batch };
    reserveWorkspace(cases, context);
    const staged = splitIntoGroups(members, ({ planned }) => inputKey(planned.case)).flatMap((alike) => {
      const draw = prepareDraw(
        alike.map(({ planned }) => planned.case),
        context,
        choice,
      );
      return groupIntoUnits(alike).map((unit) => ({ unit, draw }));
    });
    const control = controlJob(new Int32Array(1), context.timingLock, job.deadline ?? Number.POSITIVE_INFINITY);
    this.#job = { staged, sampling, control, hasJavascript: cases.some(({ source }) => source.kind === 'javascript') };
  }

  #find(part: number): Staged & { member: Member } {
    const found = this.#job.staged.flatMap((each) =>
      each.unit.members.flatMap((member) => (member.part === part ? { ...each, member } : [])),
    );
    return at(found, 0);
  }

  async build(parts: number[]): Promise<MemberState[]> {
    const { sampling, control } = this.#job;
    const { unit, draw } = this.#find(at(parts, 0));
    unit.members = unit.members.filter(({ part }) => parts.includes(part)) as typeof unit.members;
    await loadUnit(unit, draw.seed, this.#context, control);
    buildUnit({ unit, draw }, sampling, this.#context, control);
    return unit.members.map(stateOf);
  }

  recover(): MemberState[] {
    const { staged, control, hasJavascript } = this.#job;
    if (hasJavascript) collectGarbage();
    for (const { unit } of staged)
      for (const member of unit.members) guarded(control.mark, unit, [member], () => member.sampler?.recover());
    return staged.flatMap(({ unit }) => unit.members.map(stateOf));
  }

  async #asFirst(part: number, work: (member: Member, isCold: boolean) => void): Promise<MemberState[]> {
    const { unit, member } = this.#find(part);
    letOtherSleep();
    if (member.planned.case.copies) await runTogether(this.#barrier, unit, member, () => work(member, false));
    else guarded(this.#job.control.mark, unit, [member], () => work(member, true));
    return [stateOf(member)];
  }

  takeTurn(part: number): Promise<MemberState[]> {
    return this.#asFirst(part, ({ sampler }, isCold) => sampler?.takeTurn(isCold));
  }

  async accompany(part: number): Promise<MemberState[]> {
    const { unit, member } = this.#find(part);
    await runTogether(this.#barrier, unit, member);
    return [stateOf(member)];
  }

  readSampled(part: number): Sampled | undefined {
    return readSampled(this.#find(part).member);
  }

  inspect(state: MemberState, options: Omit<AuditOptions, 'isCold'>): Promise<MemberState[]> {
    Object.assign(this.#find(state.part).member, state);
    return this.#asFirst(state.part, (member, isCold) => inspectMember(member, { ...options, isCold }, this.#context));
  }

  close(): ReturnType<CompanionApi['close']> {
    for (const { unit } of this.#job.staged.splice(0)) unit.table?.close?.();
    if (this.#job.hasJavascript) collectGarbage();
    const before = this.#cpuMs;
    const { user, system } = process.cpuUsage();
    this.#cpuMs = (user + system) / 1000;
    return { leftOut: [...this.#context.leftOut], cpuMs: this.#cpuMs - before };
  }
}

export function serveWorker(): void {
  // A table may be in a native loop for ever, so the system itself must end this process with the worker's.
  const calls = libc();
  if (typeof calls !== 'string') calls.prctl(PR_SET_PDEATHSIG, SIGKILL, 0, 0, 0);
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  // The coordinator decides what a signal means.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
  expose(new CompanionServer(), processEndpoint(process));
}
