// What a round process is asked to do: its settings, and its jobs in order.

import { basename } from 'node:path';
import type { GroupJob, Job, Settings } from '../../workers/protocol/messages.ts';
import { cachesToSimulate, largestReportedCache } from '../analysis/hardware/cache-levels.ts';
import { ROUNDS_FOR_95 } from '../analysis/statistics/estimate.ts';
import { at, range, sumOf } from '../common/collections.ts';
import { named } from '../common/names.ts';
import { systemSeconds } from '../common/node/clock.ts';
import { Random } from '../common/random.ts';
import { clamp, GiB } from '../common/units.ts';
import { DEFAULT_MACHINE, PROFILES } from '../config/profiles.ts';
import { availableBytes } from '../machine/free-memory.ts';
import type { RunnableCase } from '../plan/case.ts';
import { needsUniformControl, whyNoControls } from '../plan/controls.ts';
import { roundSeconds } from '../plan/cost.ts';
import { byTable, isLight, jobInputBytes, splitIntoJobs } from '../plan/groups.ts';
import { chooseMemoryChecks } from '../plan/memory-checks.ts';
import { type Plan, timedCases } from '../plan/plan.ts';
import type { Resources } from '../plan/resources.ts';
import type { CaseMs } from '../plan/sampling.ts';
import { needsCompanion } from '../plan/settings.ts';
import { NO_HASH, OWN_HASH } from '../results/cases.ts';
import type { Machine } from '../results/machine-schema.ts';
import type { MeasuredCase } from '../results/schema.ts';
import { STUDIES } from '../workloads/studies/registry.ts';
import type { Recorder } from './recorder.ts';
import type { Round, Share } from './scheduler/scheduler.ts';
import { decideSideBySide } from './side-by-side.ts';

/** Calibration is repeated through a round, about this often, so that it sees the machine at the same speeds as the cases do. */
const JOBS_PER_CALIBRATION = 5;
/** A run of up to so many cases times their controls in every round, and a larger one in its first rounds. */
const SMALL_RUN = 24;
/** Finding the longest pause repeats a workload six times. A large run, unless it is `full`, spares that for a large table. */
const LONGEST_STREAM = { full: 2 ** 24, spared: 2 ** 21 };
/** A collision at least doubles a time, so a few rounds on uniform keys show it. */
const UNIFORM_ROUNDS = 3;
/** Up to this load, every scheme with a strong hash builds in a few probes an entry. */
const SAFE_LOAD = 0.9;

const ONLY_TIMED = { toCount: [], firstCountedRound: 0, toGuard: [], toControl: [] };

/**
 * The most that any cache may hold of a table. A guest often gets a small part of the cache that is reported, and warming a table for all
 * of it would take most of a draw. Its part moves with the neighbours, so twice the largest that was measured is allowed for, and half of the whole at least.
 */
function usableCacheBytes(machine: Machine): number {
  const reported = largestReportedCache(machine) ?? DEFAULT_MACHINE.lastCacheBytes;
  const last = machine.caches.at(-1);
  const measured = Math.max(
    0,
    ...machine.caches.flatMap(({ measuredBytes, measurements = [] }) => [measuredBytes ?? 0, ...measurements]),
  );
  return last?.measuredBytes
    ? clamp(reported, measured, Math.max(2 * measured, reported / 2))
    : Math.max(reported, measured);
}

export function makeWorkerSettings(
  plan: Plan,
  resources: Resources,
  { machine, v8Flags }: Recorder,
  caseMs: CaseMs,
): Settings {
  const heaps = timedCases(plan).filter(({ source }) => source.kind === 'javascript');
  // A JavaScript table's string keys are on the heap too, for every list of its job.
  const heaviest = Math.max(
    0,
    ...splitIntoJobs(heaps, resources.groupLimit).map(
      (job) =>
        sumOf(byTable(job), ([first]) => first.tableBytes) +
        (job[0]?.case.keyType === 'string' ? jobInputBytes(job) : 0),
    ),
  );
  return {
    seed: plan.seed,
    profile: plan.profile,
    caseMs,
    longestStream: LONGEST_STREAM[plan.cases.length <= SMALL_RUN || plan.profile === 'full' ? 'full' : 'spared'],
    pages: plan.pages,
    memoryChecks: chooseMemoryChecks(plan),
    v8Flags,
    caches: cachesToSimulate(machine),
    lastLevelCacheBytes: usableCacheBytes(machine),
    cores: resources.cores,
    workers: resources.workers,
    heavyWorkers: resources.heavyWorkers,
    privateCacheBytes: decideSideBySide(machine, resources).privateCacheBytes,
    timeoutSeconds: plan.options.timeout ?? PROFILES[plan.profile].timeoutSeconds,
    memoryLimit: Math.min(3 * resources.bytes + 2 * GiB, Math.max(0.9 * availableBytes(), resources.bytes)),
    heapLimit: GiB + 4 * heaviest,
  };
}

/** A user's table may seed itself from the clock. Counting its probes once more, in a later round, shows that. */
function isRecounted({ source, case: item }: RunnableCase, timed: MeasuredCase | undefined): boolean {
  const isDue = Boolean(timed?.probes) && timed?.countsVary === undefined;
  return isDue && source.kind === 'native' && item.hash === OWN_HASH && item.entries <= 2 ** 16;
}

/**
 * Some tables take hours to build, and only a counting build can give up. A weak hash on regular keys may do so in any
 * draw. Other tables do so in their first or never, and a kernel with a strong hash and room to spare never does.
 */
function needsGuard({ source, case: item }: RunnableCase, isFirst: boolean): boolean {
  if (source.kind !== 'kernel' && !(source.kind === 'native' && source.counting)) return false;
  const hasWeakHash = !['mix', NO_HASH].includes(item.hash);
  if (hasWeakHash && (item.keys !== 'uniform' || item.hashFile)) return true;
  return isFirst && !(source.kind === 'kernel' && item.hash === 'mix' && item.load <= SAFE_LOAD);
}

/** Unless --explain says otherwise, the gate's rounds only compare, a smoke run only checks, and verdicts come first. */
const hasControls = ({ options, pair, profile }: Plan, share: Share): boolean =>
  options.explain ?? (!pair && profile !== 'smoke' && share.hasControls);

function isControlled(plan: Plan, planned: RunnableCase, timed: MeasuredCase | undefined): boolean {
  const had = timed?.controls?.whole.length ?? 0;
  const isDue =
    plan.options.explain || plan.cases.length <= SMALL_RUN || (had < ROUNDS_FOR_95 && !timed?.controls?.missing);
  return isDue && !whyNoControls(planned.case) && !needsCompanion(planned);
}

/** The cases again on uniform keys, in the rounds after their first. One that misses a round is not tried again. */
function uniformJob(recorder: Recorder, { cases: all, round }: Share): Job[] {
  const cases = all
    .filter((planned) => round <= UNIFORM_ROUNDS && needsUniformControl(planned) && recorder.isOwn(planned))
    .filter(
      (planned) => recorder.timed(planned) && (recorder.timed(planned)?.controls?.uniform?.length ?? 0) === round - 1,
    );
  if (cases.length === 0) return [];
  return [{ kind: 'group', cases, round, draw: 0, ...ONLY_TIMED, isUniform: true, isLight: isLight(cases) }];
}

/** Every four rounds go through the four layouts, in an order of each library's own: in step, two tables would always meet in the same pairs. */
function inLayout(planned: RunnableCase, seed: number, round: number): RunnableCase {
  const { source } = planned;
  if (source.kind !== 'native' || !source.layouts) return planned;
  const { length } = source.layouts;
  const random = new Random(seed, `layouts ${basename(source.library)} ${Math.floor(round / length)}`);
  return { ...planned, source: { ...source, library: at(random.shuffle([...source.layouts]), round % length) } };
}

/** The order of a job's tables is drawn for each pair of draws, and reversed in the second, so no table is favoured by its place in memory. */
function inOrder({ cases, round }: Share, seed: number, draw: number): RunnableCase[] {
  const order = byTable(new Random(seed, `group ${round >> 1}.${draw >> 1}`).shuffle([...cases])).flat();
  return (round + draw) % 2 === 0 ? order : order.toReversed();
}

/** A job for each draw. The first one also counts, and times the controls. */
function drawJobs(plan: Plan, recorder: Recorder, share: Share): (GroupJob & Job)[] {
  const { cases, round } = share;
  const own = cases.filter((planned) => recorder.isOwn(planned));
  const ids = (some: readonly RunnableCase[]): string[] => some.map((planned) => planned.case.id);
  const counted = own.filter((planned) => {
    const timed = recorder.timed(planned);
    return (share.isCounted && (!timed || timed.isUncounted)) || isRecounted(planned, timed);
  });
  const isLate = counted.some((planned) => recorder.timed(planned)?.isUncounted);
  const guarded = cases.filter((planned) => needsGuard(planned, own.includes(planned) && !recorder.timed(planned)));
  const first = {
    toCount: ids(counted),
    firstCountedRound: isLate ? 0 : round,
    // Counting under the same draw is a guard too.
    toGuard: ids(guarded.filter((planned) => isLate || !counted.includes(planned))),
    toControl: ids(
      own.filter((planned) => hasControls(plan, share) && isControlled(plan, planned, recorder.timed(planned))),
    ),
  };
  const common = { kind: 'group', round, isLight: isLight(cases) } as const;
  return range(share.draws).map((draw) => ({
    ...common,
    cases: inOrder(share, plan.seed, draw).map((planned) => inLayout(planned, plan.seed, round)),
    draw,
    ...(draw === 0 ? first : { ...ONLY_TIMED, toGuard: ids(guarded) }),
  }));
}

function guessSeconds(job: Job): number {
  if (job.kind === 'study') return named('study', job.name, STUDIES).seconds;
  return job.kind === 'group' ? sumOf(job.cases, (planned) => roundSeconds(planned.case, 0)) : 0;
}

/**
 * A round's jobs, in the order that JobQueue expects: the heavy jobs from the longest down, and then the light ones. Those
 * are shuffled, so that a job's draws are spread over the round, and meet the machine in different states.
 */
export function listJobs(plan: Plan, recorder: Recorder, due: Round, now = systemSeconds()): Job[] {
  function limited(job: Job, isOwed: boolean): Job {
    const isRepeat = job.kind === 'group' && job.draw > 0;
    if (isOwed && !isRepeat) return job;
    return { ...job, lastStart: now + (isRepeat ? due.lastRepeat : due.lastStart), deadline: now + due.deadline };
  }
  const groups = due.shares.flatMap((share) => [
    ...drawJobs(plan, recorder, share).map((job) => limited(job, share.isOwed)),
    ...(hasControls(plan, share) ? uniformJob(recorder, share) : []).map((job) => limited(job, share.isOwed)),
  ]);
  const studies = due.studies.map(({ name, isOwed }) =>
    limited({ kind: 'study', name, subjects: plan.subjects }, isOwed),
  );
  const random = new Random(plan.seed, `round ${Math.max(0, ...due.shares.map(({ round }) => round))}`);
  const shuffled = random.shuffle([...groups, ...studies]);
  const heavy = new Map(shuffled.flatMap((job) => (job.isLight ? [] : [[job, guessSeconds(job)] as const])));
  const jobs = [
    ...[...heavy].sort(([, left], [, right]) => right - left).map(([job]) => job),
    ...shuffled.filter((job) => job.isLight),
  ];
  for (const index of range(Math.ceil(due.shares.length / JOBS_PER_CALIBRATION))) {
    const place = random.below(jobs.length + 1);
    // The gate needs the machine's speed in every run, however short.
    jobs.splice(place, 0, limited({ kind: 'calibration', isLight: true }, index === 0));
  }
  return jobs;
}
