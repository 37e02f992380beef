// A whole run on a scripted clock: the real scheduler and the real sharding of jobs, with times and costs from a script.
import { estimate } from '../../src/analysis/statistics/estimate.ts';
import { range, sumOf } from '../../src/common/collections.ts';
import { PROCESS_SECONDS } from '../../src/coordinator/scheduler/budget.ts';
import { type Round, type RunEnding, Scheduler, type Share } from '../../src/coordinator/scheduler/scheduler.ts';
import type { Case, RunnableCase } from '../../src/plan/case.ts';
import { isLight } from '../../src/plan/groups.ts';
import type { Plan } from '../../src/plan/plan.ts';
import { type MeasuredCase, type Result, resultSchema } from '../../src/results/schema.ts';
import { JobQueue } from '../../workers/protocol/job-queue.ts';

export interface Script {
  /** A case's time in one of its rounds. */
  nsOf(item: Case, round: number): number;
  /** What a draw of it takes with the machine to itself, and what it takes beside other workers. */
  secondsOf?(item: Case): number;
  sharedSecondsOf?(item: Case): number;
  /** What counting it takes, beside other workers. */
  countingSecondsOf?(item: Case): number;
  workers?: number;
  heavyWorkers?: number;
  kernels?: Result['kernels'];
}

const sizeOf = ({ entries, maps = 1 }: Case): number => entries * maps;
const fitsCore = (item: Case): boolean => item.slots * (item.maps ?? 1) <= 2 ** 16;
/** Churn ages a table and times it for several operations an entry, and growing rehashes it. */
const workOf = ({ workload }: Case): number => ({ churn: 6, grow: 4, copy: 8, aged: 3 })[workload] ?? 1;
/** A chain reads the table that was built for hits, and so does a miss. An insertion's turn is the building. */
const buildSeconds = (item: Case): number =>
  0.002 + (['chain', 'miss', 'insert'].includes(item.workload) ? 0 : 50e-9 * sizeOf(item) * workOf(item));
const turnSeconds = (item: Case): number =>
  0.0025 + Math.min(40e-9 * sizeOf(item), item.workload === 'insert' ? 1 : 0.05) * workOf(item);

/** Roughly what the cases of a default run cost on a Zen 4 guest with 1 MiB of L2. */
export const DEFAULT_RUN_COSTS: Omit<Script, 'nsOf'> = {
  secondsOf: (item) => (fitsCore(item) ? 0 : turnSeconds(item)),
  sharedSecondsOf: (item) => buildSeconds(item) + (fitsCore(item) ? turnSeconds(item) : 0),
  countingSecondsOf: (item) => 0.05 + 2 * (item.workload === 'insert' ? turnSeconds(item) : buildSeconds(item)),
};

interface ScriptedJob {
  share: Share;
  isLight: boolean;
  isOwed: boolean;
  isRepeat: boolean;
  alone: number;
  shared: number;
  counting: number;
}

function jobsFor(share: Share, script: Script): ScriptedJob[] {
  const { secondsOf = () => 0.02, sharedSecondsOf = () => 0, countingSecondsOf = () => 0 } = script;
  const total = (seconds: (item: Case) => number): number => sumOf(share.cases, (planned) => seconds(planned.case));
  return range(share.draws).map((draw) => ({
    share,
    isLight: isLight(share.cases),
    isOwed: share.isOwed && draw === 0,
    isRepeat: draw > 0,
    alone: total(secondsOf),
    shared: total(sharedSecondsOf),
    counting: share.isCounted && draw === 0 ? total(countingSecondsOf) : 0,
  }));
}

/** Plays a round's jobs on the workers. A job that is timed alone stops them all. Gives the jobs that were finished, and the round's seconds. */
function playRound(
  all: ScriptedJob[],
  { lastStart, lastRepeat, deadline }: Round,
  { workers = 1, heavyWorkers = Math.min(workers, 4) }: Script,
): { finished: ScriptedJob[]; seconds: number } {
  const jobs = all.toSorted(
    (left, right) => Number(left.isLight) - Number(right.isLight) || right.shared - left.shared,
  );
  const queue = new JobQueue(jobs, heavyWorkers);
  const lanes = range(workers).map((worker) => ({ worker, busy: 0 }));
  const finished: ScriptedJob[] = [];
  let stopped = PROCESS_SECONDS;
  for (let open = lanes; open.length > 0; ) {
    const lane = open.reduce((first, other) => (other.busy < first.busy ? other : first));
    const job = jobs[queue.take(lane.worker) ?? jobs.length];
    if (!job) open = open.filter((other) => other !== lane);
    const start = stopped + lane.busy;
    if (!job || (!job.isOwed && start > (job.isRepeat ? lastRepeat : lastStart))) continue;
    if (!job.isOwed && start + job.alone + job.shared + job.counting > deadline) {
      lane.busy = deadline - stopped;
      continue;
    }
    lane.busy += job.shared + job.counting;
    stopped += job.alone;
    finished.push(job);
  }
  return { finished, seconds: stopped + Math.max(...lanes.map(({ busy }) => busy)) };
}

function buildResult(plan: Plan, timed: MeasuredCase[], seconds: number, ending: RunEnding, script: Script): Result {
  const own = new Set(plan.cases.map((planned) => planned.case.id));
  const { seed, profile, pair, options } = plan;
  const startedAt = new Date(0).toISOString();
  return resultSchema.parse({
    schema: 1,
    run: {
      startedAt,
      seed,
      profile,
      pair,
      seconds,
      threshold: options.threshold,
      ending,
      complete: true,
      redraws: true,
    },
    machine: {},
    kernels: script.kernels,
    cases: timed.filter(({ id }) => own.has(id)),
    baselineCases: timed.filter(({ id }) => !own.has(id)),
  });
}

/** The result of a plan whose rounds are scripted, without its studies. */
export function simulate(plan: Plan, script: Script): Result {
  const { nsOf, workers = 1 } = script;
  const scheduler = new Scheduler({ ...plan, studies: [] }, Number.POSITIVE_INFINITY);
  const timed = new Map<string, MeasuredCase>();

  function addRound({ case: item }: RunnableCase, share: Share, draws: ScriptedJob[], drawSeconds: number): void {
    const before = timed.get(item.id);
    const rounds = [...(before?.rounds ?? []), nsOf(item, share.round)];
    const isCounted = share.isCounted || (before && !before.isUncounted);
    timed.set(item.id, {
      ...item,
      status: 'ok',
      rounds,
      roundIds: range(rounds.length),
      nsPerOp: estimate(rounds),
      roundSeconds: drawSeconds / share.cases.length,
      timedDraws: (before?.timedDraws ?? 0) + draws.length,
      isUncounted: !isCounted || undefined,
      refusedRounds: 0,
    } as MeasuredCase);
  }

  for (let seconds = 0; ; ) {
    const due = scheduler.next({ cases: [...timed.values()], studies: [], seconds });
    if (typeof due === 'string') return buildResult(plan, [...timed.values()], seconds, due, script);
    const jobs = due.shares.flatMap((share) => jobsFor(share, script));
    const round = playRound(jobs, due, script);
    seconds += round.seconds;
    // As in a real run, the jobs share what the round really took.
    const cost = ({ alone, shared }: ScriptedJob): number => alone + shared / workers;
    const booked = sumOf(round.finished, (job) => cost(job) + job.counting / workers);
    const scale = (round.seconds - PROCESS_SECONDS) / booked || 1;
    for (const share of due.shares) {
      const draws = round.finished.filter((job) => job.share === share);
      const [first] = draws;
      if (first) for (const planned of share.cases) addRound(planned, share, draws, scale * cost(first));
    }
  }
}
