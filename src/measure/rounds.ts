// Runs a plan's rounds. Each is a fresh process, with the jobs in a new order.

import { closeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { largestReportedCache } from '../analysis/hardware/cache-levels.ts';
import { median } from '../analysis/statistics/estimate.ts';
import { groupBy, range, sumOf } from '../common/collections.ts';
import { InputError } from '../common/errors.ts';
import { plural } from '../common/units.ts';
import { addMisses } from '../keys/file/misses.ts';
import { type PackedKeys, pack } from '../keys/file/packed-keys.ts';
import { availableBytes } from '../machine/free-memory.ts';
import type { RunnableCase } from '../plan/case.ts';
import { isRunnable, type Plan } from '../plan/plan.ts';
import type { Schedule } from '../plan/schedule.ts';
import { PROCESS_SECONDS } from '../plan/schedule.ts';
import { fileError } from '../system/files.ts';
import { runOneOffJob } from './hosts/one-off-jobs.ts';
import { type Listener, supervise } from './hosts/supervisor.ts';
import { jobsOf, type Round, secondsOf, settingsOf } from './jobs.ts';
import type { Progress, Stage } from './progress.ts';
import { type Job, keyFileKey } from './protocol/messages.ts';
import {
  alwaysControlled,
  CITED_AFTER,
  citedIds,
  explains,
  LATER_ROUNDS,
  lackingControls,
  undecidedCases,
} from './stages.ts';

/** A shorter run gets the brief measurement of the machine, which would otherwise take most of its time. */
const THOROUGH_FROM_SECONDS = 15;

export interface ProgressUpdate {
  round: number;
  rounds: number;
  /** From 0 to 1, by estimated time. */
  share: number;
  roundEnded: boolean;
  /** What a round after the planned ones is for. */
  purpose?: string;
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

/** A second stage may add this share to the time that the first took. */
const LATER_SHARE = 0.2;

export async function runRounds(
  run: { plan: Plan; schedule: Schedule; progress: Progress },
  onProgress: (update: ProgressUpdate) => void,
  signal?: AbortSignal,
): Promise<void> {
  const { plan, schedule, progress } = run;
  const start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  let rounds = Math.max(
    plan.studies.length > 0 ? plan.rounds : 1,
    ...plan.cases.filter(isRunnable).map((planned) => planned.rounds),
  );
  // A resumed run that had already stopped early goes on with its later stages.
  const saved = progress.snapshot().run.rounds;
  if (plan.deadline && saved && saved < plan.rounds) rounds = Math.min(rounds, saved);
  const controlled = new Set(alwaysControlled(plan));
  const planned = (number: number): Round => ({ number, cases: progress.casesDue(number), controlled });
  const cost = (round: number): number =>
    sumOf(jobsOf(plan, schedule, progress, planned(round)), (job) =>
      secondsOf(job.kind === 'group' && round > 0 ? { ...job, toCount: [] } : job, plan),
    );
  const total = sumOf(range(rounds), cost);
  const depth = plan.profile === 'smoke' || schedule.seconds < THOROUGH_FROM_SECONDS ? 'brief' : 'thorough';
  const cacheBytes = largestReportedCache(progress.machine);
  /** In a process of its own, since native tables turn huge pages off in theirs. */
  async function probe(job: Job): Promise<void> {
    const ending = await runOneOffJob(job, { v8Flags: progress.v8Flags, signal });
    if (typeof ending === 'string') progress.recordFailure(job, ending);
    else progress.record(job, ending);
  }
  const isProbing = progress.isMachineDue;
  if (isProbing) await probe({ kind: 'machine', depth, freeBytes: availableBytes(), cacheBytes });
  const remeasuredAfter =
    !isProbing || depth === 'brief' ? [] : [1, 2, 3].map((third) => Math.ceil((third * rounds) / 3) - 1);
  const settings = settingsOf(plan, schedule, progress);
  const keyFiles = packKeyFiles(plan);
  let done = 0;

  /** Returns the seconds that it took, and those that were estimated. */
  async function runRound(round: Round, stage: Stage): Promise<{ seconds: number; estimate: number }> {
    const [began, jobs] = [elapsed(), jobsOf(plan, schedule, progress, round)];
    const calibrations: [string, number][] = [];
    const advance = (job: Job): void => {
      done += secondsOf(job, plan);
      if (stage === 'first')
        onProgress({ round: round.number + 1, rounds, share: Math.min(done / total, 1), roundEnded: false });
    };
    const listener: Listener = {
      finished(job, results) {
        progress.record(job, results, stage);
        calibrations.push(
          ...results.flatMap((result) => (result.kind === 'calibration' ? Object.entries(result.nsPerOp) : [])),
        );
        advance(job);
      },
      failed(job, cause, isTimeout) {
        progress.recordFailure(job, cause, isTimeout);
        advance(job);
      },
      stillWanted(job) {
        if (job.kind !== 'group') return job.kind === 'calibration' && stage !== 'first' ? undefined : job;
        const cases = job.cases.filter((each) =>
          stage === 'first' ? progress.roundsOf(each) <= round.number : progress.isTimed(each),
        );
        return cases.length > 0 ? { ...job, cases } : undefined;
      },
    };
    await supervise({ settings, jobs, keyFiles }, listener, signal);
    for (const [name, times] of groupBy(calibrations, ([kernel]) => kernel))
      progress.recordCalibration(name, median(times.map(([, ns]) => ns)));
    return { seconds: elapsed() - began, estimate: sumOf(jobs, (job) => secondsOf(job, plan)) };
  }

  /** Returns the last round's seconds over its estimate. */
  async function firstStage(): Promise<number> {
    const { seconds: limit = Number.POSITIVE_INFINITY, leastRounds = 0 } = plan.deadline ?? {};
    let pace = 1;
    for (let round = 0; round < rounds; round++) {
      if (round === CITED_AFTER && explains(plan)) for (const id of citedIds(progress)) controlled.add(id);
      if (planned(round).cases.length + progress.studiesDue(round).length === 0) continue;
      const { seconds, estimate } = await runRound(planned(round), 'first');
      pace = seconds / estimate;
      if (remeasuredAfter.includes(round)) await probe({ kind: 'last-cache', cacheBytes });
      if (round % 2 === 1 && round + 1 >= leastRounds && round + 1 < rounds && elapsed() + 2 * seconds > limit) {
        const why = `The run stopped after ${round + 1} of its ${rounds} rounds, to end within two minutes on this machine.`;
        progress.endAfter(round + 1, `${why} --rounds ${rounds} runs them all.`);
        rounds = round + 1;
      }
      onProgress({
        round: round + 1,
        rounds,
        share: round + 1 === rounds ? 1 : Math.min(done / total, 1),
        roundEnded: true,
      });
    }
    return pace;
  }

  /** Its rounds go on from the first stage's numbers, and so have new draws. */
  async function runStage(stage: Stage, cases: RunnableCase[], count: number, purpose: string): Promise<void> {
    const toControl = new Set(stage === 'controls' ? cases.map((each) => each.case.id) : []);
    for (const round of range(cases.length > 0 ? count : 0)) {
      await runRound({ number: plan.rounds + round, cases, controlled: toControl }, stage);
      onProgress({ round: round + 1, rounds: count, share: 1, roundEnded: true, purpose });
    }
  }

  try {
    const pace = await firstStage();
    const { deadline, options } = plan;
    if (deadline && options.baseline === undefined && !progress.snapshot().run.hasSecondStage) {
      const spare = Math.min(LATER_SHARE * elapsed(), deadline.seconds - elapsed()) / LATER_ROUNDS - PROCESS_SECONDS;
      const cases = undecidedCases(plan, progress, spare / pace);
      if (cases.length > 0) progress.startSecondStage();
      await runStage('later', cases, LATER_ROUNDS, `for ${plural(cases.length, 'case')} in undecided pairs`);
    }
    if (explains(plan) && !plan.shard) {
      const { cases, rounds: count } = lackingControls(plan, progress);
      await runStage('controls', cases, count, `for the controls of ${plural(cases.length, 'case')}`);
    }
  } finally {
    for (const { descriptor } of keyFiles.values()) closeSync(descriptor);
  }
}
