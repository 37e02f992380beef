// Compares a run with stored runs, and gives a verdict for each case and metric.
import { mean } from 'simple-statistics';
import { at, lastOf, unique } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { type Dimensions, isMeasured, workKey } from '../../results/cases.ts';
import { changedKeyFiles, hardwareChanges, softwareChanges, workloadChanges } from '../../results/environment.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { estimateLuck } from '../history/luck.ts';
import { describeSlowdown, machineShift, notableSlowdowns, slowdowns } from '../history/machine-speed.ts';
import { median, robustDeviation } from '../statistics/estimate.ts';
import { joinReasons } from '../statistics/verdict.ts';
import { ACCEPTED_AFTER, type CaseInRun, chooseBaselineRuns, withUpgrade } from './baseline.ts';
import { type CountedCase, countVerdicts } from './counts.ts';
import { applyJudge, type Findings, incomparableCase, type Verdict } from './judge.ts';
import { WEEK } from './noise.ts';
import { type Rules, recorded, STORED_RUN_METRICS } from './rules.ts';
import { stored } from './stored.ts';

/** The standard deviation of log time between rounds that is assumed when a case has fewer than three rounds. */
const ROUND_NOISE = 0.15;
/** A change in the machine's speed is mentioned in the output if it is larger than this. */
const NOTABLE_SHIFT = 0.05;

const byId = <Item extends { id: string }>(items: readonly Item[] = []): Map<string, Item> =>
  new Map(items.map((item) => [item.id, item]));

type CaseWork = Dimensions & Pick<MeasuredCase, 'id' | 'entries'>;

function whyIncomparable({ result, item }: CaseInRun, next: Result, now: CaseWork): string[] {
  const isOtherWork = item.entries !== now.entries || workKey(item) !== workKey(now);
  const workload = workloadChanges(result, next);
  const hardware = hardwareChanges(result.machine, next.machine);
  return [
    hardware.length > 0 && `the machine changed (${hardware.join('; ')})`,
    workload.length > 0 && `the workload changed (${workload.join('; ')})`,
    changedKeyFiles(result, next).includes(now.keys)
      ? `the key file ${now.keys} changed`
      : isOtherWork && 'the workload changed (its size or keys)',
  ].filter((reason) => typeof reason === 'string');
}

/**
 * Gives, for a case of `next`, `all` the stored runs that timed it, and the `earlier` ones that it is compared with. It needs
 * none of the new times. A run of another method timed something else, even under --force, and `isRestarted` where no other is left.
 */
export function indexStoredRuns(
  bases: readonly Result[],
  next: Result,
  rules: Rules,
): (now: CaseWork) => { all: CaseInRun[]; earlier: CaseInRun[]; isForced: boolean; isRestarted: boolean } {
  const runs = bases.map((result) => ({ result, cases: byId(result.cases), changes: byId(result.changes) }));
  return (now) => {
    const all = runs.flatMap(({ result, cases, changes }, place): CaseInRun[] => {
      const old = cases.get(now.id);
      return old && isMeasured(old) ? [{ result, place, item: old, change: changes.get(now.id) }] : [];
    });
    const sameWork = all.filter((each) => whyIncomparable(each, next, now).length === 0);
    const isForced = Boolean(rules.force) && sameWork.length === 0;
    const usable = isForced ? all : sameWork;
    const alike = usable.filter(({ result }) => result.run.method === next.run.method);
    const earlier = chooseBaselineRuns(alike, rules, rules.gateOn ?? STORED_RUN_METRICS);
    return { all, earlier, isForced, isRestarted: alike.length === 0 && usable.length > 0 };
  };
}

/** Estimates the variance of a case's median log time from its rounds. A median has π/2 times the variance of a mean. */
function roundVariance({ rounds }: MeasuredCase): number {
  const deviation = rounds.length < 3 ? ROUND_NOISE : robustDeviation(rounds.map(Math.log));
  return ((Math.PI / 2) * deviation ** 2) / rounds.length;
}

/** Judges each case's time against its stored runs. Each stored time is first scaled to the machine's speed in the new run. */
function storedTimes(cases: readonly CountedCase[], rules: Rules): Verdict[] {
  const evidence = cases.map(({ id, earlier, now: { result: next, item: now } }) => {
    const runs = earlier.map(({ result, place, item }) => {
      const { shift, error } = machineShift(now, slowdowns(result, next));
      return { place, date: result.run.startedAt, log: Math.log(item.nsPerOp.median) + shift, shift, error, item };
    });
    const week = runs.slice(-WEEK);
    const ofRounds = roundVariance(now) + mean(week.map(({ item }) => roundVariance(item))) / week.length;
    const oneDraw = mean(week.map(({ item }) => (item.isOneDraw ? 1 : 0)));
    const { min = 1, max = 1 } = estimateLuck(now) ?? {};
    const shift = median(week.map((run) => run.shift));
    return {
      id,
      runs,
      log: Math.log(now.nsPerOp.median),
      rounds: now.rounds,
      error: Math.hypot(Math.sqrt(ofRounds), median(week.map(({ error }) => error))),
      bias: [oneDraw * Math.log(min), oneDraw * Math.log(max)] as const,
      shift,
      isItself: shift === 0 && runs.every(({ item }) => String(item.rounds) === String(now.rounds)),
    };
  });
  return applyJudge(stored, evidence, rules).map((verdict, index) => {
    const { shift, isItself } = at(evidence, index);
    if (isItself) return { ...verdict, ratio: 1, low: 1, high: 1, verdict: 'same', reason: null, isDrift: undefined };
    const machine = `the machine was ${describeSlowdown(Math.exp(shift))}, which is taken out`;
    const reason = joinReasons(verdict.reason, Math.abs(shift) > NOTABLE_SHIFT && machine);
    const { earlier, now } = at(cases, index);
    return withUpgrade({ ...verdict, reason }, earlier, now);
  });
}

function describeRunChanges(latest: Result, next: Result, { force }: Rules): string[] {
  const changes = [...softwareChanges(latest, next), ...(force ? hardwareChanges(latest.machine, next.machine) : [])];
  return unique([
    ...changes.map((change) => `Changed: ${change}.`),
    ...notableSlowdowns(latest, next, NOTABLE_SHIFT).map(
      ({ kernel, words }) => `The machine was ${words} on the calibration kernel "${kernel}".`,
    ),
    ...([latest, next].some((result) => !result.run.complete) ? ['One of the results is incomplete.'] : []),
  ]);
}

/** `ids` are cases that a run lacks. Returns those that it lacks only because it did not finish, or its time ran out. */
function unreached({ run, suites }: Result, ids: readonly string[]): string[] {
  const planned = new Set(suites.flatMap(({ cases }) => cases));
  return ids.filter((id) => (run.complete ? run.untimed?.includes(id) : planned.size === 0 || planned.has(id)));
}

/** `bases` is one result or a folder's recent ones, oldest first. */
export function storedRunFindings(bases: readonly Result[], next: Result, rules: Rules): Findings {
  const { notes, ...settings } = recorded(rules, STORED_RUN_METRICS, next.cases);
  const runs = bases.map((result) => ({ result, cases: byId(result.cases) }));
  const latest = lastOf(runs);
  const findEarlier = indexStoredRuns(bases, next, rules);
  const found = next.cases
    .filter(isMeasured)
    .map((item) => ({ id: item.id, now: { result: next, place: runs.length, item }, ...findEarlier(item) }));
  const measured = found.filter(({ isRestarted }) => !isRestarted);
  const restarted = found.length - measured.length;
  const cases = measured.filter(({ earlier }) => earlier.length > 0);

  const present = new Set(next.cases.filter(({ status }) => status !== 'infeasible').map(({ id }) => id));
  // A size that a run added where two tables cross is no part of its plan, so another run need not have it.
  const added = measured.filter(({ all, now }) => all.length === 0 && !now.item.isAdded).map(({ id }) => id);
  const missing = latest.result.cases
    .filter((item) => isMeasured(item) && !item.isAdded && !present.has(item.id))
    .map(({ id }) => id);
  const wasTimed = (id: string): boolean =>
    runs
      .flatMap(({ result, cases: own }) => (result.run.method === next.run.method && own.get(id)) || [])
      .filter(({ status }) => status !== 'failed')
      .slice(-ACCEPTED_AFTER)
      .some(isMeasured);
  const lost = next.cases.flatMap((item) =>
    item.status === 'infeasible' && wasTimed(item.id) ? { id: item.id, reason: item.reason } : [],
  );
  const failing = next.cases.filter(({ status }) => status === 'failed').map(({ id }) => id);
  const stillFailing = failing.filter((id) => latest.cases.get(id)?.status === 'failed');
  const newlyFailing = failing.filter((id) => !stillFailing.includes(id));
  const remedy = next.run.complete ? 'give it more --time' : '--resume finishes it';
  const causes = new Map([
    ...unreached(next, missing).map((id) => [id, `the new run ended before it was timed; ${remedy}`] as const),
    ...unreached(latest.result, added).map((id) => [id, 'the baseline ended before it was timed'] as const),
    ...lost.map(({ id }) => [id, 'it is now infeasible'] as const),
    ...newlyFailing.map((id) => [id, 'it failed'] as const),
    ...measured
      .filter(({ all, earlier }) => all.length > 0 && earlier.length === 0)
      .map(
        ({ id, now, all }) =>
          [id, `${whyIncomparable(lastOf(all), next, now.item).join(', and ')}; --force compares them anyway`] as const,
      ),
  ]);
  return {
    verdicts: [
      ...storedTimes(cases, rules),
      // Counts are not compared when the workload or the machine differs, even under --force.
      ...countVerdicts(
        cases.map((each) => (each.isForced ? { ...each, earlier: [] } : each)),
        rules,
      ),
      ...[...causes].flatMap(([id, cause]) => incomparableCase(id, cause, rules)),
    ],
    comparison: {
      ...settings,
      added,
      missing,
      lost,
      newlyFailing,
      ...(restarted > 0 && { restarted }),
      notes: [
        restarted > 0 &&
          `${plural(restarted, 'case')} not compared: the baseline was timed by another method of hashbench, so this run starts a new baseline. To check a table across the upgrade, use "hashbench ab TABLE@COMMIT TABLE".`,
        stillFailing.length > 0 &&
          `Failed in both runs: ${plural(stillFailing.length, 'case')}, such as ${stillFailing[0]}.`,
        ...describeRunChanges(latest.result, next, rules),
        ...notes,
      ].filter((note) => typeof note === 'string'),
    },
  };
}
