// What a round process is asked to do: its settings, and its jobs in order.

import { basename } from 'node:path';
import type { Job, Settings } from '../../workers/protocol/messages.ts';
import { cachesToSimulate, largestReportedCache } from '../analysis/hardware/cache-levels.ts';
import { ROUNDS_FOR_95 } from '../analysis/statistics/estimate.ts';
import { at, groupBy, range, sumOf } from '../common/collections.ts';
import { named } from '../common/names.ts';
import { Random } from '../common/random.ts';
import { GiB } from '../common/units.ts';
import { PROFILES, USUAL_MACHINE } from '../config/profiles.ts';
import { availableBytes } from '../machine/free-memory.ts';
import type { RunnableCase } from '../plan/case.ts';
import { controlObstacle, needsUniformControl } from '../plan/controls.ts';
import { byTable, groupsOf, inputBytesOf } from '../plan/groups.ts';
import { type Plan, timedCases } from '../plan/plan.ts';
import type { Resources } from '../plan/resources.ts';
import { OWN_HASH } from '../results/cases.ts';
import { STUDIES } from '../studies/registry.ts';
import type { Recorder } from './recorder.ts';
import type { Round } from './scheduler/scheduler.ts';

/** Calibration is repeated through a round, about this often, so that it sees the machine at the same speeds as the cases do. */
const JOBS_PER_CALIBRATION = 5;
/** Roughly how fast tables are built, and what laying out a group's queries takes. */
const ENTRIES_PER_SECOND = 1e7;
const LAYOUT_SECONDS = 0.03;
/** A run of up to so many cases times their controls in every round, and a larger one in its first rounds. */
const SMALL_RUN = 24;
/** Finding the longest pause repeats a workload six times. A large run, unless it is `full`, spares that for a large table. */
const LONGEST_STREAM = { usual: 2 ** 24, spared: 2 ** 21 };
/** A collision at least doubles a time, so a few rounds on uniform keys show it. */
const UNIFORM_ROUNDS = 3;

export function settingsOf(plan: Plan, resources: Resources, { machine, v8Flags }: Recorder, caseMs: number): Settings {
  const heaps = timedCases(plan).filter(({ source }) => source.kind === 'javascript');
  // A JavaScript table's string keys are on the heap too, for every list of its job.
  const heaviest = Math.max(
    0,
    ...groupsOf(heaps, resources.groupLimit).map(
      (job) =>
        sumOf(byTable(job), ([first]) => first.tableBytes) +
        (job[0]?.case.keyType === 'string' ? inputBytesOf(job) : 0),
    ),
  );
  return {
    seed: plan.seed,
    profile: plan.profile,
    caseMs,
    longestStream: LONGEST_STREAM[plan.cases.length <= SMALL_RUN || plan.profile === 'full' ? 'usual' : 'spared'],
    pages: plan.pages,
    v8Flags,
    caches: cachesToSimulate(machine),
    lastCacheBytes: Math.max(
      largestReportedCache(machine) ?? USUAL_MACHINE.lastCacheBytes,
      ...machine.caches.map(({ measuredBytes }) => measuredBytes ?? 0),
    ),
    cores: resources.cores,
    workers: resources.workers,
    timeoutSeconds: plan.options.timeout ?? PROFILES[plan.profile].timeoutSeconds,
    memoryLimit: Math.min(3 * resources.bytes + 2 * GiB, Math.max(0.9 * availableBytes(), resources.bytes)),
    heapLimit: GiB + 4 * heaviest,
  };
}

/** A user's table may seed itself from the clock. Counting its probes again, in its second round, shows that. */
function isRecounted({ source, case: item }: RunnableCase, round: number): boolean {
  const isCounting = source.kind === 'native' && source.counting !== undefined;
  return isCounting && item.hash === OWN_HASH && item.entries <= 2 ** 16 && round === 1;
}

/** Unless --explain says otherwise, the gate's rounds only compare, and a smoke run only checks. */
const hasControls = ({ options, pair, profile }: Plan): boolean => options.explain ?? (!pair && profile !== 'smoke');

function isControlled(plan: Plan, planned: RunnableCase, round: number): boolean {
  const isDue = plan.options.explain || plan.cases.length <= SMALL_RUN || round < ROUNDS_FOR_95;
  return hasControls(plan) && isDue && !controlObstacle(planned.case);
}

/** The cases again on uniform keys, in the rounds after their first. One that misses a round is not tried again. */
function uniformJobs(plan: Plan, recorder: Recorder, due: Round): Job[] {
  if (!hasControls(plan)) return [];
  return due.jobs.flatMap(({ cases: group, round }): Job[] => {
    const cases = group
      .filter((planned) => round <= UNIFORM_ROUNDS && needsUniformControl(planned) && plan.cases.includes(planned))
      .filter((planned) => round > 0 && recorder.uniformRoundsOf(planned) === round - 1);
    return cases.length > 0 ? [{ kind: 'group', cases, draw: round, toCount: [], toControl: [], isUniform: true }] : [];
  });
}

/** Every four rounds go through the four layouts, in an order of each library's own: in step, two tables would always meet in the same pairs. */
function inLayout(planned: RunnableCase, seed: number, round: number): RunnableCase {
  const { source } = planned;
  if (source.kind !== 'native' || !source.layouts) return planned;
  const { length } = source.layouts;
  const random = new Random(seed, `layouts ${basename(source.library)} ${Math.floor(round / length)}`);
  return { ...planned, source: { ...source, library: at(random.shuffle([...source.layouts]), round % length) } };
}

function untimedSeconds(job: Job): number {
  const study = job.kind === 'study' && named('study', job.name, STUDIES);
  if (job.kind !== 'group') return study && !study.timed ? study.seconds : 0;
  const entries = sumOf(byTable(job.cases), ([{ case: item }]) => item.entries * (item.maps ?? 1));
  return LAYOUT_SECONDS + entries / ENTRIES_PER_SECOND;
}

/** A job's order is drawn for each pair of its rounds, and reversed in the second, so no table is favoured by its place in memory. */
export function jobsOf(plan: Plan, recorder: Recorder, due: Round): Job[] {
  const own = new Set(plan.cases);
  const groups = due.jobs.map(({ cases: group, round }): Job => {
    const cases = byTable(new Random(plan.seed, `group ${round >> 1}`).shuffle([...group])).flat();
    const idsOf = (isWanted: (planned: RunnableCase) => boolean): string[] =>
      cases.filter((planned) => own.has(planned) && isWanted(planned)).map((planned) => planned.case.id);
    return {
      kind: 'group',
      cases: (round % 2 === 0 ? cases : cases.toReversed()).map((planned) => inLayout(planned, plan.seed, round)),
      draw: round,
      toCount: idsOf((planned) => !recorder.isTimed(planned) || isRecounted(planned, round)),
      toControl: idsOf((planned) => isControlled(plan, planned, round)),
    };
  });
  const calibrations = range(Math.ceil(groups.length / JOBS_PER_CALIBRATION)).map((): Job => ({ kind: 'calibration' }));
  const studies = due.studies.map((name): Job => ({ kind: 'study', name, subjects: plan.subjects }));
  const random = new Random(plan.seed, `round ${Math.max(0, ...due.jobs.map(({ round }) => round))}`);
  // A timing waits until no other worker is building a table, so preparations of about one length go side by side.
  const length = (job: Job): number => Math.round(2 * Math.log2(untimedSeconds(job) || LAYOUT_SECONDS));
  const alike = groupBy(random.shuffle([...groups, ...uniformJobs(plan, recorder, due), ...studies]), length);
  const sorted = [...alike].sort(([left], [right]) => right - left).flatMap(([, same]) => same);
  const start = 2 * random.below(Math.ceil(sorted.length / 2));
  const jobs = [...sorted.slice(start), ...sorted.slice(0, start)];
  for (const calibration of calibrations) jobs.splice(random.below(jobs.length + 1), 0, calibration);
  return jobs;
}
