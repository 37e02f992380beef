// One group in one round: keys, tables, counts, timing, checks. A table that goes wrong drops out alone.

import { at, sumOf } from '../../common/collections.ts';
import { describeThrown } from '../../common/errors.ts';
import { Random } from '../../common/random.ts';
import { PROFILES } from '../../config/profiles.ts';
import { fileSource } from '../../keys/file/packed-keys.ts';
import { patternSource } from '../../keys/patterns.ts';
import { HUGE_PAGE, hugePageShare } from '../../machine/pages.ts';
import type { Case, RunnableCase } from '../../plan/case.ts';
import { workspaceBytes } from '../../plan/cost.ts';
import type { Unrunnable } from '../../plan/planned-table.ts';
import { nanosecondsOf } from '../../system/clock.ts';
import { collectGarbage } from '../../system/v8.ts';
import type { TableInstance } from '../../tables/instance.ts';
import { TableRefusal } from '../../wasm/refusal.ts';
import { workloadNamed } from '../../workloads/registry.ts';
import { type PreparedWorkload, WrongAnswer } from '../../workloads/workload.ts';
import { type Counts, type Job, type JobResult, keyFileKey, type Measurement } from '../protocol/messages.ts';
import { BatchTimer } from './batch-timer.ts';
import type { WorkerContext } from './context.ts';
import { countingPass } from './counting-pass.ts';
import { openerOf } from './open-table.ts';
import { prepareLaps, Sampler } from './sampler.ts';

/** Long enough for V8 to optimise a JavaScript table's loops. */
const JIT_NS = 25e6;
const NATURAL_LIMITS = ['no-placement', 'beyond-universe', 'over-budget'];

/** Marks which part of the job is running, or none, for the host's watchdog. */
export type Mark = (part: number | null) => void;

interface Member {
  planned: RunnableCase;
  part: number;
  table?: TableInstance;
  timer?: BatchTimer;
  sampler?: Sampler;
  counts?: Counts;
  counters?: Measurement['counters'];
  outcome?: Measurement | Unrunnable;
}

function prepareWorkload(item: Case, { workspace, keyFiles, settings }: WorkerContext): PreparedWorkload {
  const file = keyFiles.get(keyFileKey(item.keys, item.keyType));
  const source = file
    ? fileSource(file, item.keyType)
    : patternSource(item.inputs ? 'uniform' : item.keys, item.keyType, settings.seed);
  return workloadNamed(item.workload).prepare({
    ...item,
    workspace,
    source,
    random: new Random(settings.seed, 'queries'),
  });
}

function explain(thrown: unknown, table: TableInstance | undefined): Unrunnable {
  const cause = table?.refusal?.() ?? thrown;
  if (cause instanceof TableRefusal)
    return { status: NATURAL_LIMITS.includes(cause.why) ? 'infeasible' : 'failed', reason: cause.message };
  return {
    status: 'failed',
    reason: cause instanceof WrongAnswer ? cause.message : `it threw: ${describeThrown(cause).slice(0, 500)}`,
  };
}

/** A static table is built once more, in memory that is now warm. */
function timeBuild(table: TableInstance, workload: PreparedWorkload): number {
  let ns = 0;
  const timed = {
    ...table,
    seal() {
      ns = nanosecondsOf(() => table.seal?.());
    },
  };
  (workload.setUp ?? workload.beforeBatch)?.(timed, 0);
  return ns / workload.sizeAfter;
}

export async function runGroup(job: Job & { kind: 'group' }, context: WorkerContext, mark: Mark): Promise<JobResult[]> {
  const { workspace, timingLock, events, settings } = context;
  const members: Member[] = job.cases.map((planned, part) => ({ planned, part }));
  const first = at(job.cases, 0);

  function dropOut(member: Member, thrown: unknown): void {
    member.outcome = explain(thrown, member.table);
  }

  /** Runs some of a table's code under the watchdog. A throw ends that case alone. */
  function runGuarded(member: Member, work: () => unknown): void {
    if ((member.outcome?.status ?? 'ok') !== 'ok') return;
    mark(member.part);
    try {
      work();
    } catch (thrown) {
      dropOut(member, thrown);
    }
    mark(null);
  }

  async function setUp(member: Member, workload: PreparedWorkload): Promise<void> {
    mark(member.part);
    const open = await openerOf(member.planned, context);
    if (job.toCount.includes(member.planned.case.id) && !workload.once) {
      const top = workspace.top;
      member.table = open(true);
      member.counts = countingPass(member.table, workload, first.case.entries);
      member.table.close?.();
      member.table = undefined;
      workspace.rewind(top);
    }
    member.table = open(false);
    workload.setUp?.(member.table);
    const { kind } = member.planned.source;
    member.timer = new BatchTimer(member.table, workload);
    if (workload.once)
      member.timer.meter = events.meter(workload.operations, (counts) => {
        member.counters = counts;
      });
    member.sampler = new Sampler({
      timer: member.timer,
      entries: first.case.entries,
      jitNs: kind === 'javascript' ? JIT_NS : 0,
      interleaved: members.length > 1,
      watch: kind === 'shared' ? undefined : events.watch,
    });
  }

  function lap(): void {
    for (const member of members) runGuarded(member, () => member.sampler?.takeTurn());
  }

  function finish(member: Member): void {
    const { timer, sampler, counts, planned } = member;
    if (!timer || !sampler) return;
    const outcome: Measurement = { status: 'ok', ...sampler.timing(), counters: member.counters ?? null };
    member.outcome = outcome;
    if (counts && planned.source.kind !== 'shared') {
      sampler.rewarm();
      outcome.counters = events.perOperation(timer);
    }
    timer.audit();
    if (timer.workload.once && job.toCount.includes(planned.case.id))
      member.counts = { ...timer.table.footprint(), probes: null };
    if (timer.table.seal) outcome.buildNsPerEntry = timeBuild(timer.table, timer.workload);
  }

  // 1. Beside other workers: lay out the keys, count probes, build the tables.
  const runLaps = await timingLock.shared(async () => {
    // The kernel gives a huge page only where all of it is already mapped.
    workspace.reserve(first.inputBytes + sumOf(job.cases, workspaceBytes) + HUGE_PAGE);
    workspace.rewind();
    const workload = prepareWorkload(first.case, context);
    for (const member of members) await setUp(member, workload).catch((thrown) => dropOut(member, thrown));
    mark(null);
    const samplers = members.flatMap(({ sampler }) => sampler ?? []);
    return prepareLaps(lap, {
      ns: 1e6 * PROFILES[settings.profile].caseMs * samplers.length * (first.case.concurrent ? 3 : 1),
      laps: samplers.every(({ isLong }) => isLong) ? 1 : 3,
    });
  });

  // 2. Alone: time the tables in turn, then count events and check what each holds.
  await timingLock.exclusive(async () => {
    // The first lap only warms up.
    lap();
    await runLaps();
    for (const member of members) runGuarded(member, () => finish(member));
  });

  // 3. Beside other workers: free the tables.
  return timingLock.shared(() => {
    const share = job.toCount.length > 0 ? hugePageShare(workspace.memory) : null;
    const results = members.splice(0).flatMap((member): JobResult[] => {
      const { planned, counts, outcome } = member;
      mark(member.part);
      member.table?.close?.();
      mark(null);
      if (outcome?.status === 'ok' && counts)
        outcome.counts = { ...counts, hugePageShare: workspaceBytes(planned) > 0 ? share : null };
      return outcome ? [{ kind: 'case', id: planned.case.id, outcome }] : [];
    });
    if (job.cases.some((planned) => planned.source.kind === 'javascript')) collectGarbage();
    return results;
  });
}
