// Single jobs that need a process of their own.
import { at } from '../collections.ts';
import { separateCores } from '../machine/cores.ts';
import { withMeasurements } from '../machine/facts.ts';
import type { Inspector } from '../plan/contender.ts';
import { availableBytes } from '../plan/cost.ts';
import type { Machine } from '../results/machine-schema.ts';
import { GiB } from '../units.ts';
import type { Job, Report, Settings } from './jobs.ts';
import { supervise } from './supervisor.ts';

/** The job's reports, or the cause of its death. */
async function runErrand(job: Job, timeoutSeconds: number, signal?: AbortSignal): Promise<Report[] | string> {
  const settings: Settings = {
    seed: 0,
    profile: 'quick',
    pages: 'small',
    cores: separateCores(),
    workers: 1,
    timeoutSeconds,
    memoryLimit: 4 * GiB,
    heapLimit: GiB,
  };
  const endings: (Report[] | string)[] = [];
  await supervise(
    { settings, jobs: [job], keyFiles: new Map() },
    { finished: (_, reports) => endings.push(reports), failed: (_, cause) => endings.push(cause) },
    signal,
  );
  return at(endings, 0);
}

/** Loading includes compiling TypeScript, which a short --timeout is not meant for. */
export function inspector(timeoutSeconds: number, signal?: AbortSignal): Inspector {
  return async (source) => {
    const ending = await runErrand({ kind: 'inspection', source }, Math.max(timeoutSeconds, 5), signal);
    return typeof ending === 'string'
      ? { failure: ending }
      : (ending.find((report) => report.kind === 'inspection')?.inspection ?? {});
  };
}

export async function measureMachine(
  facts: Machine,

  signal?: AbortSignal,
): Promise<{ machine: Machine; leftOut: Record<string, string> }> {
  const ending = await runErrand({ kind: 'machine', depth: 'thorough', freeBytes: availableBytes() }, 60, signal);
  if (typeof ending === 'string') return { machine: facts, leftOut: { machine: ending } };
  const leftOut = Object.fromEntries(
    ending.flatMap((report) => (report.kind === 'left-out' ? [[report.what, report.why]] : [])),
  );

  return {
    machine: withMeasurements(facts, ending.find((report) => report.kind === 'machine')?.probed ?? { latency: [] }),
    leftOut,
  };
}
