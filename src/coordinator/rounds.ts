// Runs the rounds that the scheduler asks for. Each is a fresh process.

import { closeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { type Job, keyFileKey, type RoundRequest } from '../../workers/protocol/messages.ts';
import { largestReportedCache } from '../analysis/hardware/cache-levels.ts';
import { median } from '../analysis/statistics/estimate.ts';
import { groupBy, splitIntoGroups, sumOf } from '../common/collections.ts';
import { InputError } from '../common/errors.ts';
import { fileError } from '../common/node/files.ts';
import { addMisses } from '../keys/files/misses.ts';
import { type PackedKeys, pack } from '../keys/files/packed-keys.ts';
import { availableBytes } from '../machine/free-memory.ts';
import { addOwnCpuTime } from '../machine/noise.ts';
import type { Plan } from '../plan/plan.ts';
import { planResources } from '../plan/resources.ts';
import { listJobs, makeWorkerSettings } from './jobs.ts';
import { runOneOffJob } from './processes/one-off-jobs.ts';
import { type Listener, supervise } from './processes/supervisor.ts';
import type { Recorder } from './recorder.ts';
import { PROCESS_SECONDS } from './scheduler/budget.ts';
import { type Forecast, type RunEnding, Scheduler, type SoFar } from './scheduler/scheduler.ts';

/** A shorter run gets the brief measurement of the machine, which would otherwise take much of its time. */
const THOROUGH_FROM_SECONDS = 45;
/** After these shares of a run, the last-level cache is measured again, since other guests change how much of it is there. */
const REMEASURED_AT = [0.4, 0.65, 0.9];

export interface ProgressUpdate {
  round: number;
  seconds: number;
  left: Forecast;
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
        if (result.kind === 'companions') addOwnCpuTime(result.cpuMs);
        if (result.kind === 'cost') costs.push({ job, ...result });
      }
      onJob();
    },
    failed(job, cause, isTimeout) {
      recorder.recordFailure(job, cause, isTimeout);
      onJob();
    },
    stillWanted(job) {
      if (job.kind !== 'group' || job.isUniform) return job;
      const cases = job.cases.filter((each) => !recorder.hasDroppedOut(each));
      return cases.length > 0 ? { ...job, cases } : undefined;
    },
  };
  await supervise(request, listener, signal).finally(() => recorder.endRound());
  for (const [name, times] of groupBy(calibrations, ([kernel]) => kernel))
    recorder.recordCalibration(name, median(times.map(([, ns]) => ns)));
  // Workers also wait for each other and calibrate, so the groups share what the round really took.
  const counted = costs.filter(({ job }) => job.kind !== 'calibration');
  const reported = sumOf(counted, ({ seconds, once }) => seconds + once);
  const scale = Math.max(((performance.now() - start) / 1000 - PROCESS_SECONDS) / reported, 0.5);
  const draws = counted.flatMap(({ job, seconds }) =>
    job.kind === 'group' && !job.isUniform ? { cases: job.cases, seconds } : [],
  );
  for (const same of splitIntoGroups(draws, ({ cases }) => String(cases.map((planned) => planned.case.id).sort())))
    recorder.recordSeconds(same[0].cases, (scale * sumOf(same, ({ seconds }) => seconds)) / same.length);
}

export async function runRounds(run: Running): Promise<RunEnding> {
  const { plan, recorder, elapsed, onProgress, signal } = run;
  const resources = planResources(plan);
  const scheduler = new Scheduler(plan, resources.groupLimit);
  let measured = recorder.snapshot();
  const soFar = (): SoFar => ({ ...measured, seconds: elapsed() });
  let forecast = { ...scheduler.forecast(soFar()), at: elapsed() };
  const isBrief = plan.profile === 'smoke' || forecast.seconds < THOROUGH_FROM_SECONDS;
  const cacheBytes = largestReportedCache(recorder.machine);
  /** In a process of its own, since native tables turn huge pages off in theirs. */
  async function probe(job: Job): Promise<void> {
    const ending = await runOneOffJob(job, { v8Flags: recorder.v8Flags, signal });
    if (typeof ending === 'string') recorder.recordFailure(job, ending);
    else recorder.record(job, ending);
  }
  const remeasuring = recorder.isMachineDue && !isBrief ? [...REMEASURED_AT] : [];
  if (recorder.isMachineDue) {
    const cores = Math.min(resources.workers, resources.cores.length);
    await probe({
      kind: 'machine',
      depth: isBrief ? 'brief' : 'thorough',
      freeBytes: availableBytes(),
      cacheBytes,
      cores,
    });
  }
  const keyFiles = packKeyFiles(plan);
  function report(round: number, roundEnded: boolean): void {
    const left = { seconds: Math.max(forecast.seconds - (elapsed() - forecast.at), 0), bound: forecast.bound };
    onProgress({ round, seconds: elapsed(), left, roundEnded });
  }

  try {
    for (let round = 1; ; round++) {
      const due = scheduler.next(soFar());
      if (typeof due === 'string') return due;
      const settings = makeWorkerSettings(plan, resources, recorder, scheduler.budget.caseMs);
      await runRound({ settings, jobs: listJobs(plan, recorder, due), keyFiles }, run, () => report(round, false));
      measured = recorder.snapshot();
      forecast = { ...scheduler.forecast(soFar()), at: elapsed() };
      report(round, true);
      if (elapsed() / (elapsed() + forecast.seconds) < (remeasuring[0] ?? Number.POSITIVE_INFINITY)) continue;
      remeasuring.shift();
      await probe({ kind: 'last-level-cache', cacheBytes });
    }
  } finally {
    for (const { descriptor } of keyFiles.values()) closeSync(descriptor);
  }
}
