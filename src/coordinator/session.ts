// A whole run, from request to saved report. The command line and the library both come here.

import { median } from '../analysis/statistics/estimate.ts';
import { DEFAULT_THRESHOLD } from '../analysis/statistics/verdict.ts';
import { unique } from '../common/collections.ts';
import { InputError, Interrupted } from '../common/errors.ts';
import { plural } from '../common/units.ts';
import { PROFILES } from '../config/profiles.ts';
import { pairFindings } from '../gate/ab.ts';
import { bisectNotes } from '../gate/bisect-notes.ts';
import { outcomeOf } from '../gate/outcome.ts';
import { describeMachine } from '../machine/facts.ts';
import { type Activity, activity, activityWarnings } from '../machine/noise.ts';
import { makePlan, type Plan, type Request } from '../plan/plan.ts';
import { resourcesOf } from '../plan/resources.ts';
import { shardOf } from '../plan/shards.ts';
import { anonymous } from '../results/anonymous.ts';
import { isMeasured } from '../results/cases.ts';
import { hardwareChanges, softwareChanges } from '../results/environment.ts';
import { readBaseline } from '../results/folder.ts';
import type { Result } from '../results/schema.ts';
import { holdCache, trimCache } from '../tables/cache.ts';
import { baselineFindings, baselineMatches } from './baseline.ts';
import { roundsHad } from './case-record.ts';
import { unlockFolder } from './folder-lock.ts';
import { saveResult, saveWithReport } from './output.ts';
import { chooseV8Flags, inspector } from './processes/one-off-jobs.ts';
import { Recorder } from './recorder.ts';
import { type ProgressUpdate, runRounds } from './rounds.ts';
import { roundsWarning } from './scheduler/budget.ts';
import { startResult } from './start.ts';
import { warningsAbout } from './warnings.ts';

export interface Session {
  plan: Plan;
  /** Gives the folder to save in, once there is something to save. Without it, nothing is written. */
  claim?(): string;
  /** An unfinished result of the same plan, to go on from. */
  earlier?: Result;
  signal?: AbortSignal;
  say?(message: string): void;
  onProgress?(update: ProgressUpdate): void;
}

export async function prepare(request: Request, signal?: AbortSignal): Promise<Plan> {
  const { timeout, profile = 'quick', shard } = { ...request.config, ...request.flags };
  const plan = await makePlan(request, inspector(timeout ?? PROFILES[profile].timeoutSeconds, signal));
  return shard ? shardOf(plan, shard) : plan;
}

function refuseIfMoved(earlier: Result, now: Pick<Result, 'run' | 'machine' | 'tables'>): void {
  const moved = [...hardwareChanges(earlier.machine, now.machine), ...softwareChanges(earlier, { ...earlier, ...now })];
  if (moved.length > 0)
    throw new InputError(
      `Cannot resume, because the rounds would not be alike (${moved.join('; ')}). Start again with --out and --overwrite.`,
    );
}

/** An interrupted run returns what it has, marked incomplete. */
export async function runSession(session: Session): Promise<Result> {
  const { plan, earlier, signal, say = () => {} } = session;
  const { baseline, anonymous: isAnonymous } = plan.options;
  const before = activity();
  const resources = resourcesOf(plan);
  const [machine, flags] = await Promise.all([describeMachine(resources.cores[0] ?? 0), chooseV8Flags(signal)]);
  // The baseline is read at once, so that a bad one stops the run before it starts.
  const bases = baseline === undefined || plan.pair ? undefined : readBaseline(baseline, machine, say);
  const tables = isAnonymous ? [] : plan.tables;
  if (earlier) refuseIfMoved(earlier, { run: { ...earlier.run, v8Flags: flags.v8Flags }, machine, tables });
  const folder = session.claim?.();
  try {
    return await measure(session, {
      start: earlier ?? startResult(plan, resources, machine, flags),
      bases,
      folder,
      before,
    });
  } finally {
    if (folder !== undefined) unlockFolder(folder);
  }
}

async function measure(
  { plan: own, earlier, signal, say = () => {}, onProgress }: Session,
  { start, bases, folder, before }: { start: Result; bases?: Result[]; folder?: string; before: Activity },
): Promise<Result> {
  const { options, pair } = own;
  const plan = bases ? { ...own, matches: baselineMatches(own, bases, start) } : own;
  if (bases && plan.matches.length > 0)
    say(
      `Timing ${plural(unique(plan.matches.map(({ id }) => id)).length, 'case')} in pairs with the baseline's tables.`,
    );
  const recorder = new Recorder(plan, start);
  const elapsed = (): number => (earlier?.run.seconds ?? 0) + plan.seconds + (performance.now() - before.wall) / 1000;

  function current(): Result {
    const result = recorder.snapshot();
    const rounds = [...result.cases.filter(isMeasured).map(roundsHad), ...result.studies.map((study) => study.rounds)];
    const most = rounds.reduce((left, right) => Math.max(left, right), 0);
    return {
      ...result,
      run: {
        ...result.run,
        seconds: Math.ceil(elapsed()),
        reference: plan.reference,
        threshold: options.threshold ?? DEFAULT_THRESHOLD,
        rounds: options.time || options.precision ? most : (options.rounds ?? most),
      },
    };
  }
  const published = (result: Result): Result => (options.anonymous ? anonymous(result) : result);
  /** Saving uses a core, so it is done only between rounds. */
  function save(): void {
    if (folder !== undefined) saveResult(folder, published(current()));
    holdCache();
  }
  function onStep(update: ProgressUpdate): void {
    if (update.roundEnded) save();
    onProgress?.(update);
  }

  let result: Result;
  try {
    save();
    const ending = await runRounds({ plan, recorder, elapsed, onProgress: onStep, signal });
    // Rounds of two versions of a table would make one wrong number.
    for (const table of await plan.changedTables())
      recorder.failTable(table, 'its files changed during the run; run it again');
    result = current();
    const had = result.cases.filter(isMeasured).map(roundsHad);
    const fewest = had.length > 0 && roundsWarning(plan, Math.floor(median(had)));
    result.run = {
      ...result.run,
      ...{ ending, time: options.time, precision: options.precision },
      complete: true,
      warnings: unique([
        ...result.run.warnings,
        ...(fewest ? [fewest] : []),
        ...activityWarnings(before, activity()),
        ...warningsAbout(result),
      ]),
    };
    if (pair) Object.assign(result, outcomeOf(pairFindings(result, pair, options)));
    if (bases) Object.assign(result, outcomeOf(baselineFindings(plan, bases, result)));
    if (bases) result.comparison?.notes.push(...bisectNotes(bases, result, options));
    trimCache();
  } catch (thrown) {
    if (!(thrown instanceof Interrupted)) throw thrown;
    result = current();
  }
  if (folder !== undefined) saveWithReport(folder, published(result));
  return published(result);
}
