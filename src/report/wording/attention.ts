// What needs attention in a lab, in words, and the signs in the grid of hosts by nights.
import type { CaseShare, Outlier } from '../../analysis/hardware/outliers.ts';
import type { History, NightState, Problem } from '../../analysis/history/series.ts';
import { at, lastOf } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { describeBlame, describeOtherCause, formatDay } from './history.ts';
import { capitalised, list, type Statement, sentences } from './words.ts';

type Slowdown = Extract<Problem, { lastGood: unknown }>;

export const NIGHT_SIGNS: Record<NightState, [sign: string, meaning: string]> = {
  fine: ['.', 'fine'],
  missing: ['-', 'no run'],
  failed: ['F', 'failed'],
  incomplete: ['I', 'incomplete'],
  slower: ['S', 'slower'],
  unconfirmed: ['?', 'slower, not yet confirmed'],
  outlier: ['o', 'outlier'],
};

/** The states that the grid has, in the order of its legend. */
export function shownStates({ hosts }: Pick<History, 'hosts'>): NightState[] {
  const used = new Set(hosts.flatMap(({ nights }) => nights));
  return (Object.keys(NIGHT_SIGNS) as NightState[]).filter((state) => used.has(state));
}

export function describeMorning({ hosts, nights, attention }: History): string {
  const troubled = hosts.filter(({ state }) => state !== 'fine').length;
  const night = `Night of ${formatDay(lastOf(nights))}`;
  if (attention.length === 0)
    return `${night}: nothing needs attention${hosts.length > 1 ? ` on ${hosts.length} hosts` : ''}.`;
  if (hosts.length === 1 || troubled === 0)
    return `${night}: ${plural(attention.length, 'thing')} ${attention.length === 1 ? 'needs' : 'need'} attention.`;
  return `${night}: ${troubled} of ${hosts.length} hosts ${troubled === 1 ? 'needs' : 'need'} attention.`;
}

/** "all 24 cases", "6 of 24 cases (cuckoo)", or one case's id. */
function describeShare({ tables, cases, total }: CaseShare): string {
  if (cases.length === 1) return at(cases, 0);
  const share = cases.length === total ? `all ${total} cases` : `${cases.length} of ${total} cases`;
  return cases.length === total && tables.length > 1 ? share : `${share} (${list(tables)})`;
}

/** "1.40x slower", or "1.25x faster". */
export const describeFactor = (ratio: number): string =>
  ratio > 1 ? `${ratio.toFixed(2)}x slower` : `${(1 / ratio).toFixed(2)}x faster`;

const inLatestRuns = (runs: number): string => (runs === 1 ? 'in the latest run' : `in the last ${runs} runs`);

function describeStreak({ runs, since }: { runs: number; since: string }): string {
  return runs === 1 ? inLatestRuns(runs) : `${inLatestRuns(runs)}, since ${formatDay(since)}`;
}

export function describeFailures([first, ...more]: readonly string[]): string {
  return `${first?.split('\n')[0]?.replace(/\.$/, '')}${more.length > 0 ? ` (and ${more.length} more)` : ''}.`;
}

/** One host cannot show that the code changed, but only that the commit did. */
function describeOpening({ type, cause, changedHosts }: Slowdown, blame: string): string {
  if (cause === 'code' && type !== 'drift')
    return `${changedHosts > 1 ? 'The code changed' : 'It came with new code'}: ${blame}.`;
  return `${cause === 'hashbench' ? blame : capitalised(blame)}.`;
}

function describeSlowdown(problem: Slowdown, subject: string): Statement {
  const { type, ratio, date, lastGood, runs, cause, environment } = problem;
  const when = {
    step: `since ${formatDay(date)}`,
    unconfirmed: `${inLatestRuns(runs)}, not yet confirmed`,
    drift: `by a drift from ${formatDay(lastGood.date)} to ${formatDay(date)}`,
  }[type];

  const blame =
    type === 'drift' ? (describeOtherCause(problem) ?? 'no one commit is to blame') : describeBlame(problem);
  const isHost = cause === 'host' || cause === 'move';
  const recorded = isHost ? 'Nothing that a result records of the host changed.' : '';
  return {
    headline: `${subject} ${describeFactor(ratio)} in ${describeShare(problem)}, ${when}.`,
    detail: sentences(
      describeOpening(problem, blame),
      environment.length > 0
        ? `${isHost ? 'What changed there' : 'Also changed'}: ${environment.join('; ')}.`
        : recorded,
    ),
  };
}

/** `hostCount` is the number of hosts in the lab. */
export function describeProblem(problem: Problem, hostCount: number): Statement {
  const { hosts } = problem;
  const names = hosts.length === hostCount && hostCount > 2 ? `All ${hostCount} hosts` : list(hosts, 'conjunction', 6);
  const subject = `${names} ${hosts.length === 1 ? 'is' : 'are'}`;
  switch (problem.type) {
    case 'missing':
      return {
        headline: `${subject} missing: no run in the ${problem.nights === 1 ? 'latest night' : `last ${problem.nights} nights`}.`,
        detail: `The last run was on ${formatDay(problem.lastRun)}.`,
      };
    case 'failing':
      return {
        headline: `${subject} failing: ${list(problem.tables) || 'a study'} failed ${describeStreak(problem)}.`,
        detail: describeFailures(problem.failures),
      };
    case 'incomplete':
      return {
        headline: `${subject} failing: the result is incomplete ${describeStreak(problem)}.`,
        detail: 'The run was stopped, or is still going. "hashbench run --resume" finishes a stopped one.',
      };
    case 'lost':
      return {
        headline: `${subject} no longer timing ${plural(problem.failures.length, 'case')} of ${list(problem.tables)} ${describeStreak(problem)}.`,
        detail: describeFailures(problem.failures),
      };
    case 'hardware':
      return {
        headline: `${subject} ${describeFactor(problem.ratio)} in ${describeShare(problem)}, since ${formatDay(problem.since)}.`,
        detail: `The hardware changed: ${problem.environment.join('; ')}.`,
      };
    case 'intermittent':
      return {
        headline: `${subject} ${describeFactor(problem.ratio)} in ${describeShare(problem)}, in ${problem.slowRuns} of the last ${problem.runs} runs.`,
        detail: `The slowdown is intermittent, and was first seen on ${formatDay(problem.since)}. No step is confirmed.`,
      };
    case 'outlier':
      return describeOutlier(names, problem);
    default:
      return describeSlowdown(problem, subject);
  }
}

export function describeOutlier(name: string, outlier: Outlier): Statement {
  const { others, ratio, environment } = outlier;
  const rivals =
    others.length === 1
      ? `${others[0]}, of the same kind,`
      : `the typical one of the ${others.length + 1} hosts of its kind`;
  return {
    headline: `${name} is an outlier: ${describeFactor(ratio)} than ${rivals} in ${describeShare(outlier)}.`,
    detail:
      environment.length > 0
        ? `What differs (the others → this host): ${environment.join('; ')}.`
        : sentences(
            'Nothing that a result records sets it apart.',
            ratio > 1 && 'Check its memory modules, cooling, firmware and other load.',
          ),
  };
}
