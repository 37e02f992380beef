// Verdicts between stored results.
import { at, unique } from '../common/collections.ts';
import { formatNumber } from '../common/units.ts';
import { isMeasured } from '../results/cases.ts';
import { changedKeyFiles, hardwareChanges, softwareChanges, workloadChanges } from '../results/environment.ts';
import type { CaseResult, Change, GateSummary, MeasuredCase, Result } from '../results/schema.ts';
import { median } from './estimate.ts';
import { slowdownRange, slowdowns } from './machine-speed.ts';
import { type Judgement, judge, percent, type Standard } from './verdict.ts';

/** Runs pooled into one reference, so that one lucky night does not set it. */
const POOLED = 7;
/** How far back a folder of runs is searched for slow drift. */
export const RECENT_RUNS = 30;

export interface Rules {
  threshold: number;
  force?: boolean;
  /** The cases to correct for, when these are only some of them. */
  cases?: number;
}

export interface Verdicts {
  changes: Change[];
  comparison: GateSummary;
}

/** A case in an earlier run. */
interface Earlier {
  result: Result;
  item: MeasuredCase;
}

export function incomparable(id: string, reason: string): Change {
  return { id, ratio: null, low: null, high: null, verdict: 'incomparable', reason, metric: 'time' };
}

function obstacles({ result, item }: Earlier, next: Result, now: MeasuredCase): string[] {
  const isOtherWork = (['entries', 'slots', 'load', 'workload', 'keys', 'keyType', 'threads'] as const).some(
    (field) => item[field] !== now[field],
  );
  const workload = workloadChanges(result, next);
  const hardware = hardwareChanges(result.machine, next.machine);
  return [
    hardware.length > 0 && `the machine changed (${hardware.join('; ')})`,
    workload.length > 0 && `the workload changed (${workload.join('; ')})`,
    changedKeyFiles(result, next).includes(now.keys)
      ? `the key file ${now.keys} changed`
      : isOtherWork && 'the workload changed (its size or keys)',
  ].filter((obstacle) => typeof obstacle === 'string');
}

/** A change counts only if it is still one after the machine's own is taken out. */
function judgeTime(earlier: Earlier[], next: Result, now: MeasuredCase, standard: Standard): Judgement {
  const base = earlier.flatMap(({ item }) => item.rounds);
  const raw = judge(base, now.rounds, standard);
  if (raw.verdict !== 'slower' && raw.verdict !== 'faster') return raw;
  const pooled = Object.keys(next.run.calibration).map((kernel) => [
    kernel,
    earlier.flatMap(({ result }) => result.run.calibration[kernel] ?? []),
  ]);
  const { slowest, fastest } = slowdownRange(now, slowdowns(Object.fromEntries(pooled), next.run.calibration));
  const slowdown = raw.verdict === 'slower' ? slowest : fastest;
  if (
    judge(
      base,
      now.rounds.map((ns) => ns / slowdown),
      standard,
    ).verdict === raw.verdict
  )
    return raw;
  return {
    ...raw,
    verdict: 'inconclusive',
    reason: `the machine was ${raw.verdict}: its calibration changed by ${percent(Math.abs(slowdown - 1))}`,
  };
}

/** The oldest runs since the last sudden step, which was reported in its time. */
function driftReference(earlier: Earlier[], threshold: number): Earlier[] {
  const level = (from: number): number => median(earlier.slice(from, from + 3).map(({ item }) => item.nsPerOp.median));
  const step = earlier.findLastIndex(
    (_, index) => index >= 3 && index <= earlier.length - 3 && level(index) / level(index - 3) > 1 + 2 * threshold,
  );
  return earlier.slice(Math.max(step, 0), -POOLED).slice(0, POOLED);
}

/** Counts have no noise, so they need no test. */
function judgeCounts(
  before: MeasuredCase,
  now: MeasuredCase,
  threshold: number,
): Pick<Change, 'metric' | 'reason'> & { isWorse: boolean } {
  const bytes = (item: MeasuredCase): number | null => (item.bytesExact ? item.bytes : null);
  const counts = [
    ['probes', before.probes?.mean, now.probes?.mean],
    ['lines', before.lines?.mean, now.lines?.mean],
    ['bytes', bytes(before), bytes(now)],
  ] as const;
  const moved = counts.flatMap(([metric, old, count]) =>
    old && count && old !== count ? [{ metric, old, count }] : [],
  );
  const worse = moved.find(({ old, count }) => count > old * (1 + threshold));
  const words = moved.map(
    ({ metric, old, count }) =>
      `${metric === 'lines' ? 'cache lines' : metric} ${count > old ? 'rose' : 'fell'} ${percent(Math.abs(count / old - 1))}, to ${formatNumber(count)}`,
  );
  return { metric: worse?.metric ?? 'time', isWorse: worse !== undefined, reason: words.join('; ') || null };
}

function changeOf(all: Earlier[], next: Result, now: MeasuredCase, rules: Rules & Standard): Change {
  const alike = all.filter((each) => obstacles(each, next, now).length === 0);
  const earlier = rules.force && alike.length === 0 ? all : alike;
  if (earlier.length === 0)
    return incomparable(
      now.id,
      `${obstacles(at(all, all.length - 1), next, now).join(', and ')}; --force compares them anyway`,
    );
  let time = judgeTime(earlier.slice(-POOLED), next, now, rules);
  const old = driftReference(earlier, rules.threshold);
  const drift = old.length >= 3 && time.verdict !== 'slower' ? judgeTime(old, next, now, rules) : undefined;
  if (drift?.verdict === 'slower')
    time = { ...drift, reason: `a slow drift since ${at(old, 0).result.run.startedAt.slice(0, 10)}` };
  const counts = alike.length > 0 ? judgeCounts(at(alike, alike.length - 1).item, now, rules.threshold) : undefined;
  if (counts?.isWorse) return { id: now.id, ...time, verdict: 'slower', metric: counts.metric, reason: counts.reason };
  return {
    id: now.id,
    ...time,
    metric: 'time',
    reason: [time.reason, counts?.reason].filter(Boolean).join('; ') || null,
  };
}

/** `bases` is one result or a folder's recent ones, oldest first. */
export function compareResults(bases: readonly Result[], next: Result, rules: Rules): Verdicts {
  const indexes = bases.map((result) => ({ result, cases: new Map(result.cases.map((item) => [item.id, item])) }));
  const latest = at(indexes, indexes.length - 1);
  const earlierOf = ({ id }: CaseResult): Earlier[] =>
    indexes.flatMap(({ result, cases }) => {
      const item = cases.get(id);
      return item && isMeasured(item) ? [{ result, item }] : [];
    });
  const measured = next.cases.filter(isMeasured);
  const shared = measured.filter((item) => earlierOf(item).length > 0);
  const standard = { ...rules, cases: rules.cases ?? shared.length, isPaired: false };
  const present = new Set(next.cases.filter((item) => item.status !== 'infeasible').map((item) => item.id));
  const slowdown = Object.entries(slowdowns(latest.result.run.calibration, next.run.calibration)).filter(
    ([, ratio]) => Math.abs(Math.log(ratio)) > rules.threshold,
  );
  return {
    changes: shared.map((item) => changeOf(earlierOf(item), next, item, standard)),
    comparison: {
      threshold: rules.threshold,
      added: measured.filter((item) => !shared.includes(item)).map((item) => item.id),
      missing: latest.result.cases.filter((item) => isMeasured(item) && !present.has(item.id)).map((item) => item.id),
      newlyFailing: next.cases
        .filter((item) => item.status === 'failed' && latest.cases.get(item.id)?.status !== 'failed')
        .map((item) => item.id),
      notes: unique([
        ...[
          ...softwareChanges(latest.result, next),
          ...(rules.force ? hardwareChanges(latest.result.machine, next.machine) : []),
        ].map((change) => `Changed: ${change}.`),
        ...slowdown.map(
          ([kernel, ratio]) =>
            `The machine was ${percent(Math.abs(ratio - 1))} ${ratio > 1 ? 'slower' : 'faster'} on the calibration kernel "${kernel}".`,
        ),
        ...([latest.result, next].some((result) => !result.run.complete) ? ['One of the results is incomplete.'] : []),
      ]),
    },
  };
}
