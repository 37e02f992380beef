// A whole run, from request to saved report. The command line and the library both come here.

import { DEFAULT_THRESHOLD } from '../analysis/statistics/verdict.ts';
import { unique } from '../common/collections.ts';
import { InputError, Interrupted } from '../common/errors.ts';
import { PROFILES } from '../config/profiles.ts';
import { describeMachine } from '../machine/facts.ts';
import { activity, activityWarnings } from '../machine/noise.ts';
import { makePlan, type Plan, type Request } from '../plan/plan.ts';
import { setUsualRounds } from '../plan/rounds.ts';
import { scheduleOf } from '../plan/schedule.ts';
import { shardOf } from '../plan/shards.ts';
import { anonymous } from '../results/anonymous.ts';
import { hardwareChanges, softwareChanges } from '../results/environment.ts';
import type { Result } from '../results/schema.ts';
import { holdCache, trimCache } from '../tables/cache.ts';
import { unlockFolder } from './folder-lock.ts';
import { openGate } from './gate.ts';
import { chooseV8Flags, inspector } from './hosts/one-off-jobs.ts';
import { saveResult, saveWithReport } from './output.ts';
import { Progress } from './progress.ts';
import { type ProgressUpdate, runRounds } from './rounds.ts';
import { startResult } from './start.ts';
import { warningsAbout } from './warnings.ts';

/** Saving uses a core and can disturb the timings, so saves within a round are at least this far apart. */
const SAVE_EVERY_MS = 2000;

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
  const { timeout, profile = 'quick', shard, rounds } = { ...request.config, ...request.flags };
  const plan = await makePlan(request, inspector(timeout ?? PROFILES[profile].timeoutSeconds, signal));
  if (rounds === undefined) setUsualRounds(plan);
  return shard ? shardOf(plan, shard) : plan;
}

/** An interrupted run returns what it has, marked incomplete. */
export async function runSession(session: Session): Promise<Result> {
  let folder: string | undefined;
  function claim(): string | undefined {
    folder = session.claim?.();
    return folder;
  }
  try {
    return await measure(session, claim);
  } finally {
    if (folder !== undefined) unlockFolder(folder);
  }
}

async function measure(
  { plan, earlier, signal, say = () => {}, onProgress }: Session,
  claim: () => string | undefined,
): Promise<Result> {
  const { options } = plan;
  const before = activity();
  const schedule = scheduleOf(plan);
  const [facts, flags] = await Promise.all([describeMachine(schedule.cores[0] ?? 0), chooseV8Flags(signal)]);
  const judge = openGate(plan, facts, say);
  const moved = earlier
    ? [
        ...hardwareChanges(earlier.machine, facts),
        ...softwareChanges(earlier, {
          ...earlier,
          run: { ...earlier.run, v8Flags: flags.v8Flags },
          machine: facts,
          tables: options.anonymous ? [] : plan.tables,
        }),
      ]
    : [];
  if (moved.length > 0)
    throw new InputError(
      `Cannot resume, because the rounds would not be alike (${moved.join('; ')}). Start again with --out and --overwrite.`,
    );
  const folder = claim();
  const progress = new Progress(plan, earlier ?? (await startResult(plan, schedule, facts, flags)));

  function current(): Result {
    const result = progress.snapshot();
    const seconds = Math.round((earlier?.run.seconds ?? 0) + (performance.now() - before.wall) / 1000);
    return { ...result, run: { ...result.run, seconds } };
  }
  const published = (result: Result): Result => (options.anonymous ? anonymous(result) : result);
  let savedAt = 0;
  function save(): void {
    if (folder !== undefined) saveResult(folder, published(current()));
    holdCache();
    savedAt = performance.now();
  }

  let result: Result;
  try {
    save();
    const onStep = (update: ProgressUpdate): void => {
      if (update.roundEnded || performance.now() - savedAt > SAVE_EVERY_MS) save();
      onProgress?.(update);
    };
    await runRounds({ plan, schedule, progress }, onStep, signal);
    for (const table of await plan.changedTables()) progress.recordChanged(table);
    result = current();
    result.run = {
      ...result.run,
      reference: plan.reference,
      threshold: options.threshold ?? DEFAULT_THRESHOLD,
      complete: true,
      warnings: unique([...result.run.warnings, ...activityWarnings(before, activity()), ...warningsAbout(result)]),
    };
    await judge(result, signal);
    trimCache();
  } catch (thrown) {
    if (!(thrown instanceof Interrupted)) throw thrown;
    result = current();
  }
  if (folder !== undefined) saveWithReport(folder, published(result));
  return published(result);
}
