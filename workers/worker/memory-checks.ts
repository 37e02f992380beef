// Weighs a case's table over a sweep of sizes, and while its workload goes on and on. Neither is timed.

import { findLeak, LEAK_STAGES } from '../../src/analysis/gate/leaks.ts';
import { at, range, unique } from '../../src/common/collections.ts';
import { describeThrown } from '../../src/common/errors.ts';
import { systemSeconds } from '../../src/common/node/clock.ts';
import { MiB, nextPowerOfTwo } from '../../src/common/units.ts';
import { writeKeys } from '../../src/keys/source.ts';
import type { RunnableCase } from '../../src/plan/case.ts';
import { startsSmall } from '../../src/plan/memory-checks.ts';
import type { Leak, Sweep } from '../../src/results/memory-schema.ts';
import type { TableInstance } from '../../src/tables/instance.ts';
import { heapBytes } from '../../src/tables/javascript/instance.ts';
import { unloadedInstance } from '../../src/tables/native/instance.ts';
import { build, numbered } from '../../src/workloads/workload.ts';
import { BatchTimer } from './batch-timer.ts';
import type { WorkerContext } from './context.ts';
import { type Draw, openKeySource, prepareDraw, workloadIn } from './draw.ts';
import type { Opener } from './open-table.ts';
import { Recording } from './recording.ts';

/** With 16 sizes an octave, a table that doubles 9% sooner is larger at two of them. */
const SWEEP = { from: 16, perOctave: 16, max: 2 ** 20 };
/** How far a small case's sweep goes. A table with room reserved is built anew for each size, which costs 23 times the insertions. */
const REACH = { reserved: 2 ** 16, grown: 2 ** 18, bytes: 256 * MiB };
/** The list is twice the operations, since churn has new keys only in its first half. A batch is short enough for the first stage. */
const LEAK_RUN = { operations: 2 ** 18, listLength: 2 ** 19, batch: 2040, minBatches: 128 };
/** A check of a slow table is cut short after this long, or after this share of the timeout. */
const LIMIT = { seconds: 5, share: 1 / 3 };

export interface MemoryCheck {
  planned: RunnableCase;
  open: Opener;
  draw: Draw;
  context: WorkerContext;
}

/** A table, with the way to weigh it. */
interface Scale {
  table: TableInstance;
  isOnHeap: boolean;
  weigh(): void;
  /** What each call of `weigh` found. A native table's calls are replayed for this. */
  readings(): number[];
}

const secondsAllowed = ({ settings }: WorkerContext): number =>
  Math.min(LIMIT.seconds, LIMIT.share * settings.timeoutSeconds);

/**
 * Opens a table for `work`, once its keys are laid out. In a sweep, a native table runs only in the replay, where a crash does no harm.
 * A JavaScript table's own count of its bytes serves a sweep, but would hardly include what it leaks.
 */
function onScale<Value>(check: MemoryCheck, purpose: 'sweep' | 'leak', work: (scale: Scale) => Value): Value {
  const { planned, open, draw, context } = check;
  const { source } = planned;
  const { workspace } = context;
  const top = workspace.top;
  const recording =
    source.kind === 'native'
      ? new Recording({ ...source, ...source.replay }, { ...draw, end: top }, workspace, 2 * LIMIT.seconds)
      : undefined;
  const isJavascript = source.kind === 'javascript';
  // The timed copy of a JavaScript table must meet no other work, and a counting build would run out of its probes.
  const table =
    recording && purpose === 'sweep'
      ? unloadedInstance(planned.case.keyType, recording.record)
      : open(isJavascript, draw.seed, recording?.record);
  try {
    if (recording)
      return work({ table, isOnHeap: false, weigh: recording.weigh, readings: () => recording.readWeighings() });
    if (isJavascript) table.reset(planned.case.slots, 0);
    const isOnHeap = isJavascript && (purpose === 'leak' || !table.footprint().isExact);
    const readings: number[] = [];
    const weigh = (): unknown => readings.push(isOnHeap ? heapBytes() : (table.footprint().bytes ?? 0));
    return work({ table, isOnHeap, weigh, readings: () => readings });
  } finally {
    table.close?.();
    workspace.rewind(top);
  }
}

function sweepUpTo(check: MemoryCheck, largest: number): Sweep {
  const { planned, draw, context } = check;
  const item = planned.case;
  const grown = startsSmall(item);
  const steps = range(Math.floor(SWEEP.perOctave * Math.log2(largest / SWEEP.from)) + 1);
  const all = unique(steps.map((step) => Math.floor(SWEEP.from * 2 ** (step / SWEEP.perOctave))));
  const block = writeKeys(context.workspace, openKeySource(item, context, draw.seed), numbered(largest));
  const deadline = systemSeconds() + secondsAllowed(context);
  return onScale(check, 'sweep', ({ table, isOnHeap, weigh, readings }) => {
    // The heap's noise hides a small table, so only the last octave is weighed there, against the heap without a table.
    const sizes = isOnHeap ? all.slice(-SWEEP.perOctave - 1) : all;
    if (isOnHeap) {
      table.find({ block, from: 0, count: 0 });
      weigh();
    }
    for (const [index, count] of sizes.entries()) {
      if (systemSeconds() > deadline) break;
      const from = grown ? (sizes[index - 1] ?? 0) : 0;
      const keys = { block, from, count: count - from };
      if (from > 0) table.insert(keys, from);
      else build(table, { slots: Math.max(nextPowerOfTwo((grown ? largest : count) / item.load), 8), grown }, keys);
      weigh();
    }
    const found = readings();
    const bytes = isOnHeap ? found.slice(1).map((heap) => heap - at(found, 0)) : found;
    return { entries: sizes.slice(0, bytes.length), bytes };
  });
}

/** A kernel has room for its case alone. Another table is tried beyond it, and may well be too slow or too small for that. */
export function sweepSizes(check: MemoryCheck): Sweep | undefined {
  const { planned, draw, context } = check;
  const own = Math.min(planned.case.entries, SWEEP.max);
  const hasMoreKeys = openKeySource(planned.case, context, draw.seed).interchangeable;
  const fitting = 2 ** Math.floor(Math.log2((own * REACH.bytes) / planned.tableBytes));
  const reach = Math.min(REACH[startsSmall(planned.case) ? 'grown' : 'reserved'], fitting);
  if (planned.source.kind !== 'kernel' && hasMoreKeys && own < reach) {
    try {
      return sweepUpTo(check, reach);
    } catch (thrown) {
      context.leaveOut(`sizes beyond its cases' in the sweep of ${planned.case.table}`, describeThrown(thrown));
    }
  }
  return own < 2 * SWEEP.from ? undefined : sweepUpTo(check, own);
}

export function checkForLeak(check: MemoryCheck): Leak {
  const { planned, context } = check;
  const choice = { seed: check.draw.seed, maxListLength: LEAK_RUN.listLength, batch: LEAK_RUN.batch };
  const workload = workloadIn(prepareDraw([planned.case], context, choice), planned.case);
  const batches = Math.max(Math.floor(LEAK_RUN.operations / workload.operations), LEAK_RUN.minBatches);
  const isCleared = planned.case.workload === 'insert' && !planned.case.maps && !planned.case.freshMemory;
  const stops = LEAK_STAGES.flat().map((share) => Math.floor(share * batches));
  const deadline = systemSeconds() + secondsAllowed(context);
  return onScale(check, 'leak', ({ table, isOnHeap, weigh, readings }) => {
    const timer = new BatchTimer(table, workload);
    workload.setUp?.(table);
    for (let done = 1; done <= batches; done++) {
      if (systemSeconds() > deadline) throw new Error(`its ${planned.case.workload} is too slow to repeat so often`);
      timer.runBatch();
      if (stops.includes(done)) weigh();
      // The next batch destroys the table anyway, so clearing it first also finds a leak in clear().
      if (isCleared && done < batches) table.clear?.();
    }
    const found = readings().map((bytes, index) => ({ operations: at(stops, index) * workload.operations, bytes }));
    return findLeak(found, isOnHeap);
  });
}
