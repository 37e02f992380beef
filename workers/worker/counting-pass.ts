import { MiB } from '../../src/common/units.ts';
import type { RunnableCase } from '../../src/plan/case.ts';
import { addCounts, type ProbeCounts } from '../../src/tables/probe-counts.ts';
import type { Counts } from '../protocol/messages.ts';
import type { BatchTimer } from './batch-timer.ts';

/** Operations counted, which puts a mean within about 1%; fewer once they have taken ENOUGH_PROBES. */
const COUNTED_OPERATIONS = 2 ** 18;
const ENOUGH_PROBES = 2 ** 23;

/** Linear probing at load 0.99 builds in about 50 probes an entry, so only a pathological hash gets here. */
export function probeBudget(operations: number): number {
  return 2 ** 27 + 256 * operations;
}

/** Draws to average the probes over, fixed by the case alone. A large table averages itself, unless it is nearly full. */
export function drawsToCount({ case: item, inputBytes }: RunnableCase): number {
  const entries = item.entries * (item.maps ?? 1);
  if (entries > (item.load > 0.8 ? 2 ** 20 : 2 ** 18) || inputBytes > 256 * MiB || item.workload === 'trace') return 0;
  return Math.min(Math.max(Math.floor(2 ** 17 / entries), 3), 12);
}

/** The untimed pass: probes and cache lines per operation, and the table's size. `isBuilt` when another workload has built the table. Nothing in it depends on time. */
export function countingPass(timer: BatchTimer, entries: number, operations: number, isBuilt = false): Counts {
  const { table, workload } = timer;
  const counter = table.counts;
  const budget = probeBudget(Math.max(entries, workload.operations, workload.setUpOperations ?? 0));
  const total: { counts: ProbeCounts | null } = { counts: null };
  const renew = (): void => counter?.clear(budget);
  const meter = counter && {
    start: () => counter.clear(budget, true),
    stop() {
      total.counts = total.counts ? addCounts(total.counts, counter.read()) : counter.read();
      renew();
    },
  };

  renew();
  if (!isBuilt) workload.setUp?.(table);
  if (meter && workload.span) {
    for (let aged = 0; aged < workload.span; aged += workload.operations) {
      if (timer.age()) renew();
      else timer.runBatch({ start: renew, stop: renew });
    }
  }
  const wanted = workload.isRepeated ? 1 : Math.max(Math.min(operations, COUNTED_OPERATIONS), workload.span ?? 0);
  do timer.runBatch(meter);
  while (
    total.counts &&
    total.counts.operations < wanted &&
    total.counts.probes < ENOUGH_PROBES &&
    total.counts.operations > 0
  );
  timer.audit();
  if (workload.sizeAfter === 0) workload.restore?.(table);
  return { size: table.size(), ...table.footprint(), probes: total.counts };
}
