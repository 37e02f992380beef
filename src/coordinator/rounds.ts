// Runs the rounds that the scheduler asks for. Each is a fresh process, with the jobs in a new order.

import { closeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { type Job, keyFileKey, type RoundRequest } from '../../workers/protocol/messages.ts';
import { largestReportedCache } from '../analysis/hardware/cache-levels.ts';
import { median } from '../analysis/statistics/estimate.ts';
import { groupBy, sumOf } from '../common/collections.ts';
import { InputError } from '../common/errors.ts';
import { addMisses } from '../keys/file/misses.ts';
import { type PackedKeys, pack } from '../keys/file/packed-keys.ts';
import { availableBytes } from '../machine/free-memory.ts';
import type { Plan } from '../plan/plan.ts';
import { resourcesOf } from '../plan/resources.ts';
import { fileError } from '../system/files.ts';
import { jobsOf, settingsOf } from './jobs.ts';
import { runOneOffJob } from './processes/one-off-jobs.ts';
import { type Listener, supervise } from './processes/supervisor.ts';
import type { Recorder } from './recorder.ts';
import { PROCESS_SECONDS } from './scheduler/budget.ts';
import { type Ending, type SoFar, schedulerOf } from './scheduler/scheduler.ts';

/** A shorter run gets the brief measurement of the machine, which would otherwise take much of its time. */
const THOROUGH_FROM_SECONDS = 45;
/** After these shares of a run, the last cache is measured again, since other guests change how much of it is there. */
const REMEASURED_AT = [0.4, 0.65, 0.9];

export interface ProgressUpdate {
  round: number;
  seconds: number;
  secondsLeft: number;
  /** True when reaching the precision may end the run sooner. */
  isUpperBound: boolean;
  roundEnded: boolean;
}

export interface Running {
  plan: Plan;
  recorder: Recorder;
  /** The seconds that the run has taken. */
  elapsed(): number;
  onProgress(update: ProgressUpdate): void;
  signal?: AbortSignal;
}

function packKeyFiles(plan: Plan): Map<string, PackedKeys> {
  return new Map(
    plan.keyFiles.map(({ name, keys, keyType, count, longest, trace }) => {
      if (keys.count === count && !trace) addMisses(keys, keyType, longest);
      try {
        return [keyFileKey(name, keyType), pack(keys, keyType, trace)];
      } catch (thrown) {
        throw new InputError(
          `${fileError('keep a copy of the keys in', tmpdir(), thrown).message} TMPDIR chooses that folder.`,
        );
      }
    }),
  );
}

async function runRound(request: RoundRequest, { recorder, signal }: Running, onJob: () => void): Promise<void> {
  const start = performance.now();
  const calibrations: [string, number][] = [];
  const costs: { job: Job; seconds: number; once: number }[] = [];
  const listener: Listener = {
    finished(job, results) {
      recorder.record(job, results);
      for (const result of results) {
        if (result.kind === 'calibration') calibrations.push(...Object.entries(result.nsPerOp));
        if (result.kind === 'cost') costs.push({ job, ...result });
      }
      onJob();
    },
    failed: (job, cause, isTimeout) => recorder.recordFailure(job, cause, isTimeout),
    stillWanted(job) {
      if (job.kind !== 'group' || job.isUniform) return job;
      const cases = job.cases.filter((each) => recorder.roundsOf(each) <= job.draw);
      return cases.length > 0 ? { ...job, cases } : undefined;
    },
  };
  await supervise(request, listener, signal);
  for (const [name, times] of groupBy(calibrations, ([kernel]) => kernel))
    recorder.recordCalibration(name, median(times.map(([, ns]) => ns)));
  // Workers also wait for each other and calibrate, so the groups share what the round really took.
  const counted = costs.filter(({ job }) => job.kind !== 'calibration');
  const reported = sumOf(counted, ({ seconds, once }) => seconds + once);
  const scale = Math.max(((performance.now() - start) / 1000 - PROCESS_SECONDS) / reported, 0.5);
  for (const { job, seconds } of counted)
    if (job.kind === 'group' && !job.isUniform) recorder.recordSeconds(job.cases, scale * seconds);
}

export async function runRounds(run: Running): Promise<Ending> {
  const { plan, recorder, elapsed, onProgress, signal } = run;
  const resources = resourcesOf(plan);
  const scheduler = schedulerOf(plan, resources.groupLimit);
  let measured = recorder.snapshot();
  const soFar = (): SoFar => ({ ...measured, seconds: elapsed() });
  let forecast = { ...scheduler.timeLeft(soFar()), at: elapsed() };
  const isBrief = plan.profile === 'smoke' || forecast.seconds < THOROUGH_FROM_SECONDS;
  const cacheBytes = largestReportedCache(recorder.machine);
  /** In a process of its own, since native tables turn huge pages off in theirs. */
  async function probe(job: Job): Promise<void> {
    const ending = await runOneOffJob(job, { v8Flags: recorder.v8Flags, signal });
    if (typeof ending === 'string') recorder.recordFailure(job, ending);
    else recorder.record(job, ending);
  }
  const remeasuring = recorder.isMachineDue && !isBrief ? [...REMEASURED_AT] : [];
  if (recorder.isMachineDue)
    await probe({ kind: 'machine', depth: isBrief ? 'brief' : 'thorough', freeBytes: availableBytes(), cacheBytes });
  const settings = settingsOf(plan, resources, recorder, scheduler.budget.caseMs);
  const keyFiles = packKeyFiles(plan);
  function report(round: number, roundEnded: boolean): void {
    const secondsLeft = Math.max(forecast.seconds - (elapsed() - forecast.at), 0);
    onProgress({ round, seconds: elapsed(), secondsLeft, isUpperBound: forecast.isUpperBound, roundEnded });
  }

  try {
    for (let round = 1; ; round++) {
      const due = scheduler.next(soFar());
      if (typeof due === 'string') return due;
      await runRound({ settings, jobs: jobsOf(plan, recorder, due), keyFiles }, run, () => report(round, false));
      measured = recorder.snapshot();
      forecast = { ...scheduler.timeLeft(soFar()), at: elapsed() };
      report(round, true);
      if (elapsed() / (elapsed() + forecast.seconds) < (remeasuring[0] ?? Number.POSITIVE_INFINITY)) continue;
      remeasuring.shift();
      await probe({ kind: 'last-cache', cacheBytes });
    }
  } finally {
    for (const { descriptor } of keyFiles.values()) closeSync(descriptor);
  }
}
