// Runs a plan's rounds. Each is a fresh process, with the jobs in a new order.
import { closeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { median } from '../analysis/estimate.ts';
import { groupBy, range, sumOf } from '../collections.ts';
import { InputError } from '../errors.ts';
import { fileError } from '../files.ts';
import { addMisses } from '../keys/file/misses.ts';
import { type Parcel, pack } from '../keys/file/parcel.ts';
import { named } from '../names.ts';
import { availableBytes, roundSeconds } from '../plan/cost.ts';
import { heatKey, heatsOf } from '../plan/heats.ts';
import { isRunnable, type Plan } from '../plan/plan.ts';
import { PROFILES } from '../plan/profiles.ts';
import type { Schedule } from '../plan/schedule.ts';
import { Random } from '../random.ts';
import { STUDIES } from '../studies/registry.ts';
import { GiB } from '../units.ts';
import { type Job, keyFileKey, type Settings } from './jobs.ts';
import type { Ledger } from './ledger.ts';
import { type Listener, supervise } from './supervisor.ts';

/** Calibration is repeated through a round, about this often, so that it meets the same moods as the cases. */
const JOBS_PER_CALIBRATION = 5;
/** A shorter run gets the brief measurement of the machine, which would otherwise take most of its time. */
const THOROUGH_FROM_SECONDS = 15;
/** Roughly how fast large tables are built, and the time from which a preparation counts as long. */
const ENTRIES_PER_SECOND = 1e7;
const LONG_SECONDS = 0.1;

export interface Progress {
  round: number;
  rounds: number;
  /** From 0 to 1, by estimated time. */
  share: number;
  roundEnded: boolean;
}

export function settingsOf(plan: Plan, schedule: Schedule): Settings {
  const heaps = plan.cases.filter(isRunnable).filter(({ source }) => source.kind === 'module');
  const heaviest = Math.max(
    0,
    ...[...groupBy(heaps, (planned) => heatKey(planned.case)).values()].map((heat) =>
      sumOf(heat, (planned) => planned.tableBytes),
    ),
  );
  return {
    seed: plan.seed,
    profile: plan.profile,
    pages: plan.pages,
    cores: schedule.cores,
    workers: schedule.workers,
    timeoutSeconds: plan.options.timeout ?? PROFILES[plan.profile].timeoutSeconds,
    memoryLimit: Math.min(3 * schedule.bytes + 2 * GiB, Math.max(0.9 * availableBytes(), schedule.bytes)),
    heapLimit: GiB + 4 * heaviest,
  };
}

/** A heat's order is drawn for each pair of rounds, and reversed in the second, so no table is favoured by its place. */
export function jobsOf(plan: Plan, schedule: Schedule, ledger: Ledger, round: number): Job[] {
  const heats = heatsOf(ledger.casesDue(round), schedule.heatLimit).map((heat): Job => {
    const cases = new Random(plan.seed, `heat ${round >> 1}`).shuffle(heat);
    const withCensus = cases.filter((planned) => ledger.roundsOf(planned) === 0).map((planned) => planned.case.id);
    return { kind: 'heat', cases: round % 2 === 0 ? cases : cases.reverse(), withCensus };
  });
  const calibrations = range(Math.ceil(heats.length / JOBS_PER_CALIBRATION)).map((): Job => ({ kind: 'calibration' }));
  const studies = ledger.studiesDue(round).map((name): Job => ({ kind: 'study', name }));
  const random = new Random(plan.seed, `round ${round}`);
  const jobs = random.shuffle([...heats, ...calibrations, ...studies]);
  const untimed = (job: Job): number =>
    job.kind === 'heat'
      ? sumOf(job.cases, (planned) => planned.case.entries) / ENTRIES_PER_SECOND
      : job.kind === 'study' && !named('study', job.name, STUDIES).timed
        ? secondsOf(job, plan)
        : 0;
  // A timing waits for every other worker's preparation, so the long preparations go side by side.
  const long = jobs
    .filter((job) => untimed(job) > LONG_SECONDS)
    .sort((left, right) => Math.round(Math.log2(untimed(right))) - Math.round(Math.log2(untimed(left))));
  const short = jobs.filter((job) => !long.includes(job));
  return short.toSpliced(random.below(short.length + 1), 0, ...long);
}

function packKeyFiles(plan: Plan): Map<string, Parcel> {
  return new Map(
    plan.keyFiles.map(({ name, keys, keyType, count, longest }) => {
      if (keys.count === count) addMisses(keys, keyType, longest);
      try {
        return [keyFileKey(name, keyType), pack(keys, keyType)];
      } catch (thrown) {
        throw new InputError(
          `${fileError('keep a copy of the keys in', tmpdir(), thrown).message} TMPDIR chooses that folder.`,
        );
      }
    }),
  );
}

function secondsOf(job: Job, plan: Plan): number {
  if (job.kind === 'heat')
    return sumOf(
      job.cases,
      ({ case: item }) =>
        roundSeconds(item, PROFILES[plan.profile].caseMs) *
        (job.withCensus.includes(item.id) && !item.inputs ? 1.5 : 1),
    );
  const study = job.kind === 'study' ? named('study', job.name, STUDIES) : undefined;
  return study ? study.seconds / (study.timed ? plan.rounds : 1) : 0;
}

export async function runRounds(
  run: { plan: Plan; schedule: Schedule; ledger: Ledger },
  onProgress: (progress: Progress) => void,
  signal?: AbortSignal,
): Promise<void> {
  const { plan, schedule, ledger } = run;
  const rounds = Math.max(
    plan.studies.length > 0 ? plan.rounds : 1,
    ...plan.cases.filter(isRunnable).map((planned) => planned.rounds),
  );
  const cost = (round: number): number =>
    sumOf(jobsOf(plan, schedule, ledger, round), (job) =>
      secondsOf(job.kind === 'heat' && round > 0 ? { ...job, withCensus: [] } : job, plan),
    );
  const total = sumOf(range(rounds), cost);
  const settings = settingsOf(plan, schedule);
  const keyFiles = packKeyFiles(plan);
  let done = 0;
  try {
    for (const round of range(rounds)) {
      const jobs = jobsOf(plan, schedule, ledger, round);
      const depth = plan.profile === 'smoke' || schedule.seconds < THOROUGH_FROM_SECONDS ? 'brief' : 'thorough';
      if (ledger.isMachineDue) jobs.unshift({ kind: 'machine', depth, freeBytes: availableBytes() });
      if (jobs.length === 0) continue;
      const calibrations: [string, number][] = [];
      const advance = (job: Job): void => {
        done += secondsOf(job, plan);
        onProgress({ round: round + 1, rounds, share: Math.min(done / total, 1), roundEnded: false });
      };
      const listener: Listener = {
        finished(job, reports) {
          for (const report of reports) ledger.record(report);
          calibrations.push(
            ...reports.flatMap((report) => (report.kind === 'calibration' ? Object.entries(report.nsPerOp) : [])),
          );
          advance(job);
        },
        failed(job, cause) {
          ledger.recordFailure(job, cause);
          advance(job);
        },
        stillWanted(job) {
          if (job.kind !== 'heat') return job;
          const cases = job.cases.filter((planned) => ledger.roundsOf(planned) <= round);
          return cases.length > 0 ? { ...job, cases } : undefined;
        },
      };
      await supervise({ settings, jobs, keyFiles }, listener, signal);
      for (const [name, times] of groupBy(calibrations, ([kernel]) => kernel))
        ledger.recordCalibration(name, median(times.map(([, ns]) => ns)));
      onProgress({ round: round + 1, rounds, share: Math.min(done / total, 1), roundEnded: true });
    }
  } finally {
    for (const { descriptor } of keyFiles.values()) closeSync(descriptor);
  }
}
