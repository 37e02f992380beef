// Jobs outside the rounds, which need a process of their own.

import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { Job, JobResult, Settings } from '../../../workers/protocol/messages.ts';
import { cachesToSimulate, largestReportedCache } from '../../analysis/hardware/cache-levels.ts';
import { at } from '../../common/collections.ts';
import { InputError } from '../../common/errors.ts';
import { FLAG_SETS } from '../../common/node/v8.ts';
import { GiB } from '../../common/units.ts';
import { DEFAULT_MACHINE } from '../../config/profiles.ts';
import { separateCores } from '../../machine/cores.ts';
import { withMeasurements } from '../../machine/facts.ts';
import { availableBytes } from '../../machine/free-memory.ts';
import type { Inspector } from '../../plan/planned-table.ts';
import type { Machine } from '../../results/machine-schema.ts';
import { roundEnvironment } from './environment.ts';
import { addressFlags } from './round-process.ts';
import { supervise } from './supervisor.ts';

interface OneOff {
  timeoutSeconds?: number;
  v8Flags?: readonly string[];
  signal?: AbortSignal;
}

/** The job's results, or the cause of its death. */
export async function runOneOffJob(
  job: Job,
  { timeoutSeconds = 300, v8Flags = [], signal }: OneOff,
): Promise<JobResult[] | string> {
  const settings: Settings = {
    seed: 0,
    profile: 'quick',
    caseMs: { min: 0, long: 0, max: 0 },
    longestStream: 0,
    pages: 'small',
    v8Flags,
    caches: cachesToSimulate(),
    lastLevelCacheBytes: DEFAULT_MACHINE.lastCacheBytes,
    cores: separateCores(),
    workers: 1,
    heavyWorkers: 1,
    privateCacheBytes: 0,
    timeoutSeconds,
    memoryLimit: 4 * GiB,
    heapLimit: GiB,
  };
  const endings: (JobResult[] | string)[] = [];
  await supervise(
    { settings, jobs: [job], keyFiles: new Map() },
    { finished: (_, results) => endings.push(results), failed: (_, cause) => endings.push(cause) },
    signal,
  );
  return at(endings, 0);
}

/** Loading includes compiling TypeScript, which a short --timeout is not meant for. */
export function inspector(timeoutSeconds: number, signal?: AbortSignal): Inspector {
  return async (source) => {
    const ending = await runOneOffJob(
      { kind: 'inspection', source },
      { timeoutSeconds: Math.max(timeoutSeconds, 5), signal },
    );
    return typeof ending === 'string'
      ? { failure: ending }
      : (ending.find((result) => result.kind === 'inspection')?.inspection ?? {});
  };
}

export interface ChosenFlags {
  v8Flags: string[];
  warnings: string[];
}

/** V8 complains of a flag that it does not have. If it cannot be asked, every flag is tried. */
async function offeredFlags(): Promise<(flag: string) => boolean> {
  const asked = promisify(execFile)(process.execPath, ['--v8-options'], { env: roundEnvironment().env });
  const help = await asked.then(({ stdout }) => stdout.replaceAll('_', '-'), String);
  return (flag) => !help.includes('--max-old-space-size') || help.includes(`  ${flag.replace('--no-', '--')} `);
}

/** Finds the flags under which kernels run on this Node, by trying them in a process that may crash. */
export async function chooseV8Flags(signal?: AbortSignal): Promise<ChosenFlags> {
  const isOffered = await offeredFlags();
  const node = `Node ${process.versions.node} (V8 ${process.versions.v8})`;
  const causes: string[] = [];
  for (const flags of FLAG_SETS) {
    const v8Flags = flags.filter(isOffered);
    const ending = await runOneOffJob({ kind: 'kernel-trial' }, { v8Flags, signal });
    if (typeof ending === 'string') {
      causes.push(ending);
      continue;
    }
    const instead = v8Flags.length > 0 ? `under ${v8Flags.join(' ')} alone` : "under V8's defaults";
    const warning = `On ${node} a kernel did not run under the usual V8 flags (${causes[0]}). The kernels ran ${instead}, and may be slower than their C twins. Use Node 20, 22, 24 or 26.`;
    return { v8Flags, warnings: causes.length > 0 ? [warning] : [] };
  }
  const remedy =
    addressFlags().length > 0
      ? 'Address space is limited, so it may lack memory. Run "ulimit -v unlimited"'
      : 'Use Node 20 (from 20.19), 22, 24 or 26';
  throw new InputError(`No kernel runs on ${node}, whatever its flags: ${causes.at(-1)}. ${remedy}.`);
}

export async function measureMachine(
  facts: Machine,
  signal?: AbortSignal,
): Promise<{ machine: Machine; leftOut: Record<string, string> }> {
  const { v8Flags } = await chooseV8Flags(signal);
  const ending = await runOneOffJob(
    {
      kind: 'machine',
      depth: 'thorough',
      freeBytes: availableBytes(),
      cacheBytes: largestReportedCache(facts),
      cores: separateCores().length,
    },
    { v8Flags, signal },
  );
  if (typeof ending === 'string') return { machine: facts, leftOut: { machine: ending } };
  const leftOut = Object.fromEntries(
    ending.flatMap((result) => (result.kind === 'left-out' ? [[result.what, result.why]] : [])),
  );

  return {
    machine: withMeasurements(facts, ending.find((result) => result.kind === 'machine')?.probed ?? { latency: [] }),
    leftOut,
  };
}
