// What a run opens with: a table of times, the cases of its first chart, and at most three answers. ../wording/answers.ts puts them into words.

import { at, groupBy, lastOf, splitIntoGroups, sumOf, unique } from '../../common/collections.ts';
import { isMeasured, tableLabel, workKey } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import { BASIC_WORKLOADS } from '../../results/traits.ts';
import { findLevel, type Level } from '../hardware/cache-levels.ts';
import { schemeLabel } from './forms.ts';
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
import { buildTimes, placeKey, type Times, type TimesColumn } from './times.ts';
import type { Win } from './wins.ts';

const MAX_ANSWERS = 3;
/** Of a run over settings, the table of times has this many groups. */
const MAX_SETTINGS = 8;

export interface TimeChange {
  kind: 'change';
  along: CaseSetting | 'load' | 'threads';
  /** Each table at the first value and at the last. The slowest at the last comes first. */
  ends: { from: MeasuredCase; to: MeasuredCase }[];
  /** The first case of a table that cannot reach the last load. */
  refused?: CaseResult;
}

/** Who is fastest at some work. `end` is set at the two ends of a sweep over size. */
interface Question {
  kind: 'ranking';
  work: CaseResult;
  end?: 'small' | 'large';
}

export type OverviewAnswer = (Question & { column: TimesColumn }) | TimeChange;

export interface Overview {
  times: Times;
  /** What to draw: a sweep, or else these groups on one scale. They differ only in `settings`. */
  sweep?: Sweep;
  groups: Ranking[];
  settings: CaseSetting[];
  answers: OverviewAnswer[];
}

/** The level that holds a group's tables. Undefined if they lie in different levels, or the caches were not measured. */
export function levelOfGroup({ machine, cases }: Result, group: readonly CaseResult[]): Level | undefined {
  const [first, ...others] = group.map((item) => findLevel(machine, estimateTableBytes(item, cases)));
  return others.every((level) => level?.name === first?.name) ? first : undefined;
}

/** True when the table of times already shows this win: both tables, at the same work and load and in the same level. */
export function isInTimes(result: Result, { places, rows }: Times, { winner, loser }: Win): boolean {
  const anySize = (item: CaseResult): string => workKey({ ...item, slots: 1 });
  const level = levelOfGroup(result, [winner, loser])?.name;
  const hasRow = (item: CaseResult): boolean => rows.some(({ label }) => label === schemeLabel(result, item));
  const isAlike = ({ work, ranked }: TimesColumn): boolean =>
    level === undefined
      ? workKey(work) === workKey(winner)
      : anySize(work) === anySize(winner) && levelOfGroup(result, ranked)?.name === level;
  return hasRow(winner) && hasRow(loser) && places.flat().some(isAlike);
}

/** Of the points before the last that a core's own caches hold, the largest with the most basic workloads. Or else the smallest point. */
export function cachedPoint(result: Result, { points }: Sweep): MeasuredCase[] {
  const basic = result.cases.filter((item) => isMeasured(item) && BASIC_WORKLOADS.includes(item.workload));
  const byPlace = groupBy(basic, placeKey);
  const cached = points.slice(0, -1).filter((point) => ['L1', 'L2'].includes(levelOfGroup(result, point)?.name ?? ''));
  const [best] = byMerit(cached.toReversed(), (point) => {
    const labels = point.map(tableLabel);
    return [byPlace.get(placeKey(point[0]))?.filter((item) => labels.includes(tableLabel(item))).length ?? 0];
  });
  return best ?? at(points, 0);
}

function sizeQuestions(result: Result, sweep: Sweep): Question[] {
  const small = sweep.axis === 'maps' ? at(sweep.points, 0) : cachedPoint(result, sweep);
  return [
    { kind: 'ranking', work: at(small, 0), end: 'small' },
    { kind: 'ranking', work: lastOf(sweep.points)[0], end: 'large' },
  ];
}

const groupsOf = (asked: Question | TimeChange): CaseResult[] =>
  asked.kind === 'ranking' ? [asked.work] : asked.ends.flatMap(({ from, to }) => [from, to]);

/** Gives each question its column of the table. At an end of a sweep, a tie gives way to another workload's win, which has a reason to tell. */
function answered(questions: readonly (Question | TimeChange)[], { places }: Times): OverviewAnswer[] {
  return questions.flatMap((asked): OverviewAnswer | [] => {
    if (asked.kind === 'change') return asked;
    const beside = places.flat().filter(({ work }) => placeKey(work) === placeKey(asked.work));
    const [column] = byMerit(beside, ({ work, ranked, fastest, outcome }) => [
      asked.end !== undefined && outcome === 'winner',
      asked.end !== undefined && outcome !== 'few-rounds' && fastest.length < ranked.length,
      work.workload === asked.work.workload,
    ]);
    return column ? { ...asked, column } : [];
  });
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
  const [refused] = splitIntoGroups(cases, tableLabel).flatMap((own) => {
    const [last] = byMerit(own.filter(isMeasured), (item) => [item.load]);
    const beyond = own.filter((item) => item.status === 'infeasible' && item.load > (last?.load ?? 0));
    return last ? byMerit(beyond, (item) => [-item.load]).slice(0, 1) : [];
  });
  const along = axis === 'threads' ? axis : 'load';
  return findTimeChange(along, at(points, 0), lastOf(points)).map((each) => ({ ...each, refused }));
}

/** The groups with timed cases, the one that says most about the run's subject first. */
function leadingGroups(result: Result, cases: readonly CaseResult[]): Ranking[] {
  const timed = rankGroups(result, mainCases(result, cases)).filter(({ ranked }) => ranked.length > 0);
  return byMerit(timed, ({ work, ranked }) => [
    work.workload === 'trace',
    hasOwnKeys(result, work),
    ranked.some((item) => isAskedAbout(result, item)),
    ranked.length,
    BASIC_WORKLOADS.includes(work.workload),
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
  const questions = [...answers, { kind: 'ranking' as const, work: base.work }].slice(0, MAX_ANSWERS);
  const spokenOf = new Set(questions.flatMap(groupsOf).map((item) => workKey(item)));
  const shown = groups.filter(({ work }, index) => index < MAX_SETTINGS || spokenOf.has(workKey(work)));
  const times = buildTimes(
    result,
    shown.map(({ work }) => work),
  );
  return { times, groups, settings, answers: answered(questions, times) };
}

/** Undefined where nothing was timed, and for the result of `ab`, whose verdicts are its answer. */
export function buildOverview(result: Result): Overview | undefined {
  const groups = leadingGroups(result, typicalCases(result.cases));
  const [group] = groups;
  if (result.run.pair || !group) return undefined;
  const isMostOf = (sweeps: Sweep[]): boolean => 2 * sumOf(sweeps, ({ cases }) => cases.length) > result.cases.length;
  /** The table has the groups of the questions, and not those of what is said `besides`. */
  function drawing(sweep: Sweep | undefined, all: (Question | TimeChange)[], besides: TimeChange[] = []): Overview {
    const questions = all.slice(0, MAX_ANSWERS);
    const times = buildTimes(result, byMerit(questions, ({ kind }) => [kind === 'change']).flatMap(groupsOf));
    return {
      times,
      sweep,
      groups: sweep ? [] : groups.slice(0, 1),
      settings: [],
      answers: [...answered(questions, times), ...besides],
    };
  }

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
  if (size && sweep === size) return drawing(sweep, sizeQuestions(result, size), ofLoad);
  const ofGroups = splitIntoGroups(groups, ({ work }) => `${work.workload} ${work.keys}`)
    .slice(0, MAX_ANSWERS - ofLoad.length)
    .map(([{ work }]): Question => ({ kind: 'ranking', work }));
  return drawing(sweep, [...ofGroups, ...ofLoad]);
}
