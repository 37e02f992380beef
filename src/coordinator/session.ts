// A whole run, from request to saved report. The command line and the library both come here.

import { DEFAULT_THRESHOLD } from '../analysis/statistics/verdict.ts';
import { unique } from '../common/collections.ts';
import { InputError, Interrupted } from '../common/errors.ts';
import { plural } from '../common/units.ts';
import { PROFILES } from '../config/profiles.ts';
import { describeMachine } from '../machine/facts.ts';
import { activity } from '../machine/noise.ts';
import { makePlan, type Plan, type PlanRequest } from '../plan/plan.ts';
import { planResources } from '../plan/resources.ts';
import { selectShard } from '../plan/shards.ts';
import { anonymous } from '../results/anonymous.ts';
import { isMeasured } from '../results/cases.ts';
import { hardwareChanges, softwareChanges } from '../results/environment.ts';
import { readBaseline } from '../results/folder.ts';
import type { Result } from '../results/schema.ts';
import { holdCache, trimCache } from '../tables/cache.ts';
import { baselineMatches } from './baseline.ts';
import { roundsHad } from './case-record.ts';
import { completeResult, stoppedResult } from './conclusion.ts';
import { unlockFolder } from './folder-lock.ts';
import { saveResult, saveWithReport } from './output.ts';
import { chooseV8Flags, inspector } from './processes/one-off-jobs.ts';
import { Recorder } from './recorder.ts';
import { type ProgressUpdate, runRounds } from './rounds.ts';
import { startResult } from './start.ts';

export interface Session {
  plan: Plan;
  /** Gives the folder to save in, once there is something to save. Without it, nothing is written. */
  claim?(): string;
  /** An unfinished result of the same plan, to go on from. */
  earlier?: Result;
  signal?: AbortSignal;
  say?(message: string): void;
  onProgress?(update: ProgressUpdate, soFar: () => Result): void;
}

export async function prepare(request: PlanRequest, signal?: AbortSignal): Promise<Plan> {
  const { timeout, profile = 'quick', shard } = { ...request.config, ...request.flags };
  const plan = await makePlan(request, inspector(timeout ?? PROFILES[profile].timeoutSeconds, signal), signal);
  return shard ? selectShard(plan, shard) : plan;
}

function refuseIfMoved(earlier: Result, now: Pick<Result, 'run' | 'machine' | 'tables'>): void {
  const moved = [...hardwareChanges(earlier.machine, now.machine), ...softwareChanges(earlier, { ...earlier, ...now })];
  if (moved.length > 0)
    throw new InputError(
      `Cannot resume, because the rounds would not be alike (${moved.join('; ')}). Start again with --out and --overwrite.`,
    );
}

/** Everything that is checked and read before a run claims its folder, so that a bad baseline or resume stops it before it starts. */
async function setUp({ plan: own, earlier, signal, say = () => {} }: Session) {
  const { baseline, label, anonymous: isAnonymous } = own.options;
  const resources = planResources(own);
  const [facts, flags] = await Promise.all([describeMachine(resources.cores[0] ?? 0), chooseV8Flags(signal)]);
  const machine = { ...facts, label };
  const bases = baseline === undefined || own.pair ? undefined : readBaseline(baseline, machine, say);
  const tables = isAnonymous ? [] : own.tables;
  if (earlier) refuseIfMoved(earlier, { run: { ...earlier.run, v8Flags: flags.v8Flags }, machine, tables });
  const start = earlier ?? startResult(own, resources, machine, flags);
  const plan = bases ? { ...own, matches: baselineMatches(own, bases, start) } : own;
  const paired = unique(plan.matches.map(({ id }) => id)).length;
  if (bases && paired > 0) say(`Timing ${plural(paired, 'case')} in pairs with the baseline's tables.`);
  return { plan, resources, bases, start };
}

/** The result so far, with what the run's settings and its clock say. */
function takeSnapshot({ options, reference }: Plan, recorder: Recorder, seconds: number): Result {
  const result = recorder.snapshot();
  const rounds = [...result.cases.filter(isMeasured).map(roundsHad), ...result.studies.map((study) => study.rounds)];
  const max = rounds.reduce((left, right) => Math.max(left, right), 0);
  return {
    ...result,
    run: {
      ...result.run,
      seconds: Math.ceil(seconds),
      reference,
      threshold: options.threshold ?? DEFAULT_THRESHOLD,
      rounds: options.time || options.precision ? max : (options.rounds ?? max),
    },
  };
}

/** Runs a plan's rounds, and saves the result after each. An interrupted run returns what it has, marked incomplete. */
export async function runSession(session: Session): Promise<Result> {
  const { earlier, signal } = session;
  const before = activity();
  const { plan, resources, bases, start } = await setUp(session);
  const recorder = new Recorder(plan, start);
  const elapsed = (): number => (earlier?.run.seconds ?? 0) + plan.seconds + (performance.now() - before.wall) / 1000;
  const snapshot = (): Result => takeSnapshot(plan, recorder, elapsed());
  const published = (result: Result): Result => (plan.options.anonymous ? anonymous(result) : result);
  const folder = session.claim?.();
  /** Saving uses a core, so it is done only between rounds. */
  function save(): void {
    if (folder !== undefined) saveResult(folder, published(snapshot()));
    holdCache();
  }
  function onProgress(update: ProgressUpdate): void {
    if (update.roundEnded) save();
    session.onProgress?.(update, snapshot);
  }
  function finish(result: Result): Result {
    if (folder !== undefined) saveWithReport(folder, published(result));
    return published(result);
  }

  try {
    save();
    const ending = await runRounds({ plan, recorder, elapsed, onProgress, signal });
    // Rounds of two versions of a table would make one wrong number.
    for (const table of await plan.changedTables())
      recorder.failTable(table, 'its files changed during the run; run it again');
    const result = completeResult(snapshot(), { plan, resources, ending, before, bases });
    trimCache();
    return finish(result);
  } catch (thrown) {
    if (!(thrown instanceof Interrupted)) throw thrown;
    return finish(stoppedResult(snapshot(), plan, bases));
  } finally {
    if (folder !== undefined) unlockFolder(folder);
  }
}
