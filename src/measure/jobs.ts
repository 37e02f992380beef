// What a round's host is asked to do: its settings, and its jobs in order.

import { cachesToSimulate, largestReportedCache } from '../analysis/hardware/cache-levels.ts';
import { groupBy, range, sumOf } from '../common/collections.ts';
import { named } from '../common/names.ts';
import { Random } from '../common/random.ts';
import { GiB } from '../common/units.ts';
import { PROFILES, USUAL_MACHINE } from '../config/profiles.ts';
import { availableBytes } from '../machine/free-memory.ts';
import type { RunnableCase } from '../plan/case.ts';
import { roundSeconds } from '../plan/cost.ts';
import { byTable, groupsOf, inputBytesOf } from '../plan/groups.ts';
import { isRunnable, type Plan } from '../plan/plan.ts';
import type { Schedule } from '../plan/schedule.ts';
import { OWN_HASH } from '../results/cases.ts';
import { STUDIES } from '../studies/registry.ts';
import type { Progress } from './progress.ts';
import type { Job, Settings } from './protocol/messages.ts';

/** Calibration is repeated through a round, about this often, so that it sees the machine at the same speeds as the cases do. */
const JOBS_PER_CALIBRATION = 5;
/** Roughly how fast tables are built, and what laying out a group's queries takes. */
const ENTRIES_PER_SECOND = 1e7;
const LAYOUT_SECONDS = 0.03;

export function settingsOf(plan: Plan, schedule: Schedule, { machine, v8Flags }: Progress): Settings {
  const heaps = plan.cases.filter(isRunnable).filter(({ source }) => source.kind === 'javascript');
  // A JavaScript table's string keys are on the heap too, for every list of its job.
  const heaviest = Math.max(
    0,
    ...groupsOf(heaps, schedule.groupLimit).map(
      (job) =>
        sumOf(byTable(job), ([first]) => first.tableBytes) +
        (job[0]?.case.keyType === 'string' ? inputBytesOf(job) : 0),
    ),
  );
  return {
    seed: plan.seed,
    profile: plan.profile,
    caseMs: Number(process.env.XMS ?? 6),
    pages: plan.pages,
    v8Flags,
    caches: cachesToSimulate(machine),
    lastCacheBytes: Math.max(
      largestReportedCache(machine) ?? USUAL_MACHINE.lastCacheBytes,
      ...machine.caches.map(({ measuredBytes }) => measuredBytes ?? 0),
    ),
    cores: schedule.cores,
    workers: schedule.workers,
    timeoutSeconds: plan.options.timeout ?? PROFILES[plan.profile].timeoutSeconds,
    memoryLimit: Math.min(3 * schedule.bytes + 2 * GiB, Math.max(0.9 * availableBytes(), schedule.bytes)),
    heapLimit: GiB + 4 * heaviest,
  };
}

/** A user's table may seed itself from the clock. Counting its probes again, in the last round, shows that. */
function isRecounted({ source, rounds, case: item }: RunnableCase, round: number): boolean {
  return (
    source.kind === 'native' &&
    source.counting !== undefined &&
    item.hash === OWN_HASH &&
    item.entries <= 2 ** 16 &&
    round === rounds - 1
  );
}

/** What one round times. */
export interface Round {
  number: number;
  cases: RunnableCase[];
  /** The ids of the cases whose controls are timed too. */
  controlled: ReadonlySet<string>;
}

/** A job's order is drawn for each pair of rounds, and reversed in the second, so no table is favoured by its place. */
export function jobsOf(
  plan: Plan,
  schedule: Schedule,
  progress: Progress,
  { number: round, cases: due, controlled }: Round,
): Job[] {
  const groups = groupsOf(due, schedule.groupLimit).map((group): Job => {
    const cases = byTable(new Random(plan.seed, `group ${round >> 1}`).shuffle(group)).flat();
    const idsOf = (some: RunnableCase[]): string[] => some.map((planned) => planned.case.id);
    const toCount = idsOf(
      cases.filter((planned) => plan.isCounted && (!progress.isTimed(planned) || isRecounted(planned, round))),
    );
    const toControl = idsOf(cases).filter((id) => controlled.has(id));
    return {
      kind: 'group',
      cases: round % 2 === 0 ? cases : cases.reverse(),
      draw: plan.drawOf(round),
      toCount,
      toControl,
    };
  });
  const calibrations = range(Math.ceil(groups.length / JOBS_PER_CALIBRATION)).map((): Job => ({ kind: 'calibration' }));
  const studies = (round < plan.rounds ? progress.studiesDue(round) : []).map((name): Job => ({ kind: 'study', name }));
  const random = new Random(plan.seed, `round ${round}`);
  const untimed = (job: Job): number =>
    job.kind === 'group'
      ? LAYOUT_SECONDS +
        sumOf(byTable(job.cases), ([{ case: item }]) => item.entries * (item.maps ?? 1)) / ENTRIES_PER_SECOND
      : job.kind === 'study' && !named('study', job.name, STUDIES).timed
        ? secondsOf(job, plan)
        : 0;
  // A timing waits until no other worker is building a table, so preparations of about one length go side by side.
  const length = (job: Job): number => Math.round(2 * Math.log2(untimed(job) || LAYOUT_SECONDS));
  const alike = groupBy(random.shuffle([...groups, ...studies]), length);
  const sorted = [...alike].sort(([left], [right]) => right - left).flatMap(([, same]) => same);
  const start = 2 * random.below(Math.ceil(sorted.length / 2));
  const jobs = [...sorted.slice(start), ...sorted.slice(0, start)];
  for (const calibration of calibrations) jobs.splice(random.below(jobs.length + 1), 0, calibration);
  return jobs;
}

export function secondsOf(job: Job, plan: Plan): number {
  if (job.kind === 'group')
    return sumOf(
      job.cases,
      ({ case: item }) =>
        roundSeconds(item, PROFILES[plan.profile].caseMs) * (job.toCount.includes(item.id) && !item.inputs ? 3 : 1),
    );
  const study = job.kind === 'study' ? named('study', job.name, STUDIES) : undefined;
  return study ? study.seconds / (study.timed ? plan.rounds : 1) : 0;
}
