// What a run opens with: the cases of its first chart, and at most three answers. ../wording/answers.ts puts them into words.

import { at, groupBy, lastOf, splitIntoGroups, sumOf, unique } from '../../common/collections.ts';
import { isMeasured, tableLabel, workKey } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import { workloadTraits } from '../../results/traits.ts';
import { findLevel, type Level } from '../hardware/cache-levels.ts';
import { type Ranking, rankGroups } from './ranking.ts';
import {
  byMerit,
  CASE_SETTINGS,
  type CaseSetting,
  estimateTableBytes,
  hasOwnKeys,
  isAskedAbout,
  isPlain,
  leadingSweep,
  mainCases,
  mapSweeps,
  type Sweep,
  sweepsAlong,
  typicalCases,
} from './subject.ts';

const MAX_ANSWERS = 3;

export interface TimeChange {
  kind: 'change';
  along: CaseSetting | 'load' | 'threads';
  /** Each table at the first value and at the last. The slowest at the last comes first. */
  ends: { from: MeasuredCase; to: MeasuredCase }[];
  /** A table that cannot reach the last load: its fullest case, and the next. */
  stopped?: { last: MeasuredCase; refused: CaseResult };
}

export type OverviewAnswer =
  /** `end` is set at the two ends of a sweep over size. */
  { kind: 'ranking'; ranking: Ranking; end?: 'small' | 'large' } | TimeChange;

export interface Overview {
  /** What to draw: a sweep, or else these groups on one scale. They differ only in `settings`. */
  sweep?: Sweep;
  groups: Ranking[];
  settings: CaseSetting[];
  answers: OverviewAnswer[];
}

/** The level that holds a group's tables. Undefined if they lie in different levels, or the caches were not measured. */
export function levelOfGroup({ machine }: Result, group: readonly CaseResult[]): Level | undefined {
  const [first, ...others] = group.map((item) => findLevel(machine, estimateTableBytes(item)));
  return others.every((level) => level?.name === first?.name) ? first : undefined;
}

/** The largest point before the last that a core's own caches hold, or else the smallest. */
export function cachedPoint(result: Result, { points }: Sweep): MeasuredCase[] {
  const isCached = (point: MeasuredCase[]): boolean => ['L1', 'L2'].includes(levelOfGroup(result, point)?.name ?? '');
  return points.slice(0, -1).findLast(isCached) ?? at(points, 0);
}

function sizeAnswers(result: Result, sweep: Sweep): OverviewAnswer[] {
  const small = sweep.axis === 'maps' ? at(sweep.points, 0) : cachedPoint(result, sweep);
  return [small, lastOf(sweep.points)].map((cases, index) => ({
    kind: 'ranking',
    ranking: at(rankGroups(result, cases), 0),
    end: index === 0 ? 'small' : 'large',
  }));
}

function findTimeChange(
  along: TimeChange['along'],
  first: readonly MeasuredCase[],
  last: readonly MeasuredCase[],
): TimeChange[] {
  const ends = byMerit(last, (item) => [item.nsPerOp.median]).flatMap((to) => {
    const from = first.find((item) => tableLabel(item) === tableLabel(to));
    return from ? { from, to } : [];
  });
  return ends.length > 0 ? [{ kind: 'change', along, ends }] : [];
}

function changeOver({ axis, cases, points }: Sweep): TimeChange[] {
  const [stopped] = splitIntoGroups(cases, tableLabel).flatMap((own) => {
    const [last] = byMerit(own.filter(isMeasured), (item) => [item.load]);
    const beyond = own.filter((item) => item.status === 'infeasible' && item.load > (last?.load ?? 0));
    const [refused] = byMerit(beyond, (item) => [-item.load]);
    return last && refused ? { last, refused } : [];
  });
  const along = axis === 'threads' ? axis : 'load';
  return findTimeChange(along, at(points, 0), lastOf(points)).map((each) => ({ ...each, stopped }));
}

/** The groups with timed cases, the one that says most about the run's subject first. */
function leadingGroups(result: Result, cases: readonly CaseResult[]): Ranking[] {
  const timed = rankGroups(result, mainCases(result, cases)).filter(({ ranked }) => ranked.length > 0);
  return byMerit(timed, ({ work, ranked }) => [
    work.workload === 'trace',
    hasOwnKeys(result, work),
    ranked.some((item) => isAskedAbout(result, item)),
    ranked.length,
    workloadTraits(work).isBasic === true,
    work.entries ?? 0,
    work.threads,
  ]);
}

/** For a run of one suite that does the same work under several settings: what each of them changes. */
function overSettings(result: Result): Overview | undefined {
  const families = groupBy(leadingGroups(result, result.cases), ({ work }) =>
    [work.workload, work.slots, work.load, work.threads].join(),
  );
  const [family = []] = byMerit<Ranking[]>([...families.values()], (same) => [same.length]);
  const groups = byMerit(family, ({ work }) => [isPlain(work), work.keys === 'uniform', -result.cases.indexOf(work)]);
  const settings = CASE_SETTINGS.filter((setting) => unique(groups.map(({ work }) => work[setting])).length > 1);
  if (result.suites.length > 1 || settings.length === 0) return undefined;
  const base = at(groups, 0);
  const answers = settings.flatMap((setting) => {
    const rest = ({ work }: Ranking): string => workKey({ ...work, [setting]: undefined });
    const others = groups.slice(1).filter((group) => rest(group) === rest(base));
    const [slowest] = byMerit(others, ({ ranked }) => [Math.max(...ranked.map((item) => item.nsPerOp.median))]);
    return findTimeChange(setting, base.ranked, slowest?.ranked ?? []);
  });
  return {
    groups,
    settings,
    answers: [...answers, { kind: 'ranking' as const, ranking: base }].slice(0, MAX_ANSWERS),
  };
}

/** Undefined where nothing was timed, and for the result of `ab`, whose verdicts are its answer. */
export function buildOverview(result: Result): Overview | undefined {
  const groups = leadingGroups(result, typicalCases(result.cases));
  const [group] = groups;
  if (result.run.pair || !group) return undefined;
  const isMostOf = (sweeps: Sweep[]): boolean => 2 * sumOf(sweeps, ({ cases }) => cases.length) > result.cases.length;
  const drawing = (sweep: Sweep | undefined, answers: OverviewAnswer[]): Overview => ({
    sweep,
    groups: sweep ? [] : [group],
    settings: [],
    answers: answers.slice(0, MAX_ANSWERS),
  });

  const shared = result.cases.filter((item) => item.concurrent);
  const ofThreads = sweepsAlong(result, shared, 'threads');
  if (isMostOf(ofThreads)) {
    // The first workload and the last, which are the suite's mildest and its most contended, come before the others.
    const sweeps = unique([at(ofThreads, 0), lastOf(ofThreads), ...ofThreads]);
    return drawing(sweeps[0], sweeps.flatMap(changeOver));
  }

  const ofMaps = mapSweeps(result);
  const varied = !isMostOf(ofMaps) && overSettings(result);
  if (varied) return varied;
  const size = isMostOf(ofMaps) ? ofMaps[0] : leadingSweep(result, 'size');
  const load = leadingSweep(result, 'load');
  const sweep = group.work.workload === 'trace' ? undefined : (size ?? load);
  const ofLoad = load ? changeOver(load) : [];
  const ofGroups = splitIntoGroups(groups, ({ work }) => `${work.workload} ${work.keys}`)
    .slice(0, MAX_ANSWERS - ofLoad.length)
    .map(([ranking]): OverviewAnswer => ({ kind: 'ranking', ranking }));
  return drawing(sweep, [...(size && sweep === size ? sizeAnswers(result, size) : ofGroups), ...ofLoad]);
}
