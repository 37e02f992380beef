// All that is counted of a case, on a table of its own.

import { at } from '../../src/common/collections.ts';
import { describeThrown } from '../../src/common/errors.ts';
import type { RunnableCase } from '../../src/plan/case.ts';
import type { MemoryChecks } from '../../src/plan/memory-checks.ts';
import type { MemoryFigures } from '../../src/results/memory-schema.ts';
import type { TableInstance } from '../../src/tables/instance.ts';
import { unloadedInstance } from '../../src/tables/native/instance.ts';
import type { ProbeCounts } from '../../src/tables/probe-counts.ts';
import type { Counts } from '../protocol/messages.ts';
import { BatchTimer } from './batch-timer.ts';
import type { WorkerContext } from './context.ts';
import { countingPass } from './counting-pass.ts';
import type { Draw } from './draw.ts';
import { workloadIn } from './draw.ts';
import { checkForLeak, type MemoryCheck, sweepSizes } from './memory-checks.ts';
import type { Opener } from './open-table.ts';
import { Recording } from './recording.ts';
import { simulateKernel, simulateNative } from './simulation.ts';

export interface Counting {
  /** Cases that read one table, which is built once for them all. */
  cases: readonly [RunnableCase, ...RunnableCase[]];
  draw: Draw;
  context: WorkerContext;
  /** Tells the watchdog which of them is running. */
  turnTo?(planned: RunnableCase): void;
  checkpoint?(): void;
}

function startRecording({ cases: [{ source }], draw, context }: Counting): Recording | undefined {
  return source.kind === 'native' && source.replay
    ? new Recording({ ...source, ...source.replay }, draw, context.workspace, context.settings.timeoutSeconds)
    : undefined;
}

/** Runs `work` on a counting table, and gives the memory back. */
function onTable<Result>(
  open: Opener,
  { draw, context }: Counting,
  work: (table: TableInstance) => Result,
  recording?: Recording,
): Result {
  const top = context.workspace.top;
  const table = open(true, draw.seed, recording?.record);
  try {
    return work(table);
  } catch (thrown) {
    throw table.refusal?.() ?? thrown;
  } finally {
    table.close?.();
    context.workspace.rewind(top);
  }
}

function passesOn(
  table: TableInstance,
  { cases, draw, turnTo, checkpoint }: Counting,
  operations: number,
  recording?: Recording,
) {
  return cases.map((planned, index) => {
    turnTo?.(planned);
    const item = planned.case;
    const workload = workloadIn(draw, item);
    const timer = new BatchTimer(table, recording?.marking(workload) ?? workload, { beforeEach: checkpoint });
    const counts = countingPass(
      timer,
      item.entries * (item.maps ?? 1),
      Math.min(operations, draw.listLength),
      index > 0,
    );
    return { item, timer, counts };
  });
}

/** Each case's probes alone, over at least this many operations. */
export function countProbes(open: Opener, counting: Counting, operations: number): (ProbeCounts | null)[] {
  return onTable(open, counting, (table) => passesOn(table, counting, operations).map(({ counts }) => counts.probes));
}

/** What cannot be counted is left out, with its reason, and the case goes on. */
function attempt<Result>(
  what: string,
  { cases: [planned], context }: Counting,
  work: () => Result,
): Result | undefined {
  try {
    return work();
  } catch (thrown) {
    context.leaveOut(`${what} of ${planned.case.table}`, describeThrown(thrown));
    return undefined;
  }
}

/** The gate's checks of this case's memory, if it has any. The second half may run another process, so it is not under the watchdog. */
function checkMemory(open: Opener, counting: Counting, planned: RunnableCase): () => MemoryFigures {
  const { draw, context } = counting;
  const { workspace, settings } = context;
  const check = { planned, open, draw, context };
  function run<Figure>(kind: keyof MemoryChecks, work: (check: MemoryCheck) => Figure): Figure | undefined {
    if (!settings.memoryChecks?.[kind].includes(planned.case.id)) return undefined;
    const top = workspace.top;
    const figure = attempt(kind === 'leak' ? 'check for leaks' : 'sweep of sizes', counting, () => work(check));
    workspace.rewind(top);
    return figure;
  }
  counting.turnTo?.(planned);
  const leak = run('leak', checkForLeak);
  if (planned.source.kind === 'native') return () => ({ leak, sweep: run('sweep', sweepSizes) });
  const sweep = run('sweep', sweepSizes);
  return () => ({ leak, sweep });
}

/** For each case, returns the rest of the counting. That runs in other processes, under a time limit of their own. */
export function countAll(open: Opener, counting: Counting): (() => Counts)[] {
  const { cases, draw, context } = counting;
  const { caches } = context.settings;
  // Only a kernel is weighed without being changed or recorded.
  if (cases.length > 1 && cases[0].source.kind !== 'kernel')
    return cases.flatMap((planned) => countAll(open, { ...counting, cases: [planned] }));
  const recording = startRecording(counting);
  const work = (table: TableInstance): (() => Counts)[] =>
    passesOn(table, counting, draw.listLength, recording).map(({ item, timer, counts }) => {
      if (!recording) {
        const simulated = counts.probes ? simulateKernel(timer, item, counts.probes, caches) : undefined;
        return () => ({ ...counts, simulated });
      }
      const weigh = recording.weigher();
      const simulate = recording.isSimulated ? simulateNative(timer, item, recording, caches) : undefined;
      return () => ({
        ...counts,
        ...attempt('bytes', counting, weigh),
        simulated: simulate && attempt('simulation', counting, simulate),
      });
    });
  return onTable(open, counting, work, recording).map((rest, index) => {
    const memory = checkMemory(open, counting, at(cases, index));
    return () => ({ ...rest(), ...memory() });
  });
}

/** For a workload that is too long to count beside its timed run: a native table's bytes, from a replay. */
export function weighOnce(counting: Counting): Partial<Counts> | undefined {
  const recording = startRecording(counting);
  if (!recording) return undefined;
  const item = counting.cases[0].case;
  const table = unloadedInstance(item.keyType, recording.record);
  const workload = recording.marking(workloadIn(counting.draw, item));
  workload.beforeBatch?.(table, 0);
  workload.run(table, 0);
  workload.restore?.(table);
  return attempt('bytes', counting, recording.weigher());
}
