// What a run may spend, and what it must have: from --time, --precision, --rounds and the profile.

import { alphaPerCase } from '../../analysis/gate/paired.ts';
import { ROUNDS_FOR_95 } from '../../analysis/statistics/estimate.ts';
import { roundsNeeded } from '../../analysis/statistics/rank-tests.ts';
import { FALSE_ALARMS, roundsToRank } from '../../analysis/statistics/verdict.ts';
import { splitIntoGroups, sumOf } from '../../common/collections.ts';
import { clamp, plural } from '../../common/units.ts';
import { PROFILES } from '../../config/profiles.ts';
import type { RunnableCase } from '../../plan/case.ts';
import { roundSeconds } from '../../plan/cost.ts';
import { isRunnable, type Plan, timedCases } from '../../plan/plan.ts';
import type { CaseMs } from '../../plan/sampling.ts';
import { hasDefaultSuites } from '../../plan/suites.ts';
import { workKey } from '../../results/cases.ts';
import { listSettingPairs } from '../../results/settings.ts';

/** Starting a round's process and its workers. */
export const PROCESS_SECONDS = 0.25;
/** Unless time ends the run, a round repeats its cheap jobs for about this long, so that it is not all spent on starting. */
const ROUND_SECONDS = { inAll: 0.24, perCase: 0.008 };
/** A ranking has its verdicts from this many rounds: a table that wins them all passes the rule for many pairs, if a third of the pairs are wins. */
const RANKING_ROUNDS = 7;
/** A long --time goes into longer rounds once there would be more than about this many. Longer rounds meet rarer costs. */
const MANY_ROUNDS = 100;
/** What a case's turns may take of a draw. Under --time the cases have `share` of it together, which leaves room for the rounds of a verdict. */
const MAX_CASE_MS = { typical: 100, short: 25, smoke: 10, share: 1 / 50 };
/** A case's turns stay this far within its timeout, since a slow table takes more than its share of a job's. */
const TIMEOUT_SHARE = 0.05;
/** The gate goes on for this many times a profile's rounds, since it stops as soon as its intervals are narrow. */
const GATE_ROUNDS = 4;
/** Rounds beyond the fewest that give a verdict, so that one disturbed round does not hide a change. */
const SPARE_ROUNDS = 4;

export interface Budget {
  seconds: number;
  /** A ratio is settled once its interval is within this on either side. */
  precision: number;
  /** The rounds that the tests need. No ratio is settled in fewer. */
  minRounds: number;
  /** The rounds that a question is brought up to before any time goes to counts or to narrower intervals. */
  verdictRounds: number;
  /** The rounds that every case gets, however long they take. */
  owedRounds: number;
  /** True when every case is counted in its first round, however long that takes. */
  isCountOwed: boolean;
  /** For a ranking's pair, and for one that the gate judges. */
  maxRounds: { ranking: number; gate: number };
  /** Where --rounds is too few for any verdict of the gate, the rounds that a pair gets while it looks slower. */
  suspectRounds?: number;
  /** False where the profile decides, since the user asked for no time, precision or rounds. */
  isAsked: boolean;
  caseMs: CaseMs;
  /** What the draws of one round may take, where that is more than a draw of each job. */
  roundSeconds: typeof ROUND_SECONDS;
}

/** The pairs of cases that differ in one setting. Those of two hashes are among the pairs of their group already. */
export function listEffectPairs({ cases, varied }: Plan): [RunnableCase, RunnableCase][] {
  if (varied.length === 0) return [];
  const items = cases.filter(isRunnable).map((planned) => ({ ...planned.case, planned }));
  const pairs = listSettingPairs(items, varied).filter(({ axis }) => axis !== 'hash');
  return pairs.map(({ item, against }) => [item.planned, against.planned]);
}

function pairsIn(plan: Plan): { pairs: number; wins: number } {
  const { cases, pair } = plan;
  const effects = listEffectPairs(plan).length;
  const groups = splitIntoGroups(pair ? [] : cases.filter(isRunnable), (planned) => workKey(planned.case));
  const sizes = groups.map(({ length }) => length);
  const pairs = effects + sumOf(sizes, (size) => (size * (size - 1)) / 2);
  // Where no two tables meet, one effect alone should be able to show.
  return { pairs, wins: sumOf(sizes, (size) => size - 1) || Math.min(effects, 1) };
}

/** The fewest rounds in which the gate can give a verdict. */
const roundsForGate = ({ matches }: Plan): number => roundsNeeded(alphaPerCase(matches.length));

/** The rounds in which a table that wins them all is named the winner, and the gate can give a verdict. */
function roundsForTests(plan: Plan): number {
  const { pairs, wins } = pairsIn(plan);
  const ranking = pairs > 0 ? roundsNeeded((FALSE_ALARMS * wins) / pairs) : ROUNDS_FOR_95;
  return Math.max(ranking, roundsForGate(plan));
}

function planCaseMs(plan: Plan): CaseMs {
  const cases = Math.max(timedCases(plan).length, 1);
  const { time = 0, timeout = PROFILES[plan.profile].timeoutSeconds } = plan.options;
  const long = 1000 * Math.min(time / MANY_ROUNDS / cases, TIMEOUT_SHARE * timeout);
  const max = time
    ? clamp((1000 * time * MAX_CASE_MS.share) / cases, MAX_CASE_MS.short, MAX_CASE_MS.typical)
    : MAX_CASE_MS.typical;
  return { min: PROFILES[plan.profile].caseMs, long, max: plan.profile === 'smoke' ? MAX_CASE_MS.smoke : max };
}

type Length = Omit<Budget, 'verdictRounds' | 'isCountOwed' | 'caseMs' | 'roundSeconds'>;

function askedLength(plan: Plan): Length {
  const { rounds, time, precision } = plan.options;
  const max = rounds ?? Number.POSITIVE_INFINITY;
  const isFixed = !(time ?? precision);
  const minRounds = isFixed ? max : Math.min(roundsForTests(plan), max);
  const forGate = roundsForGate(plan);
  return {
    seconds: time ?? (rounds ? Number.POSITIVE_INFINITY : PROFILES[plan.profile].seconds),
    precision: precision ?? 0,
    minRounds,
    owedRounds: time ? 0 : minRounds,
    maxRounds: { ranking: max, gate: max },
    suspectRounds: isFixed && max < forGate ? forGate + SPARE_ROUNDS : undefined,
    isAsked: true,
  };
}

function profileLength(plan: Plan): Length {
  const profile = PROFILES[plan.profile];
  const needed = roundsForTests(plan);
  const preset = { seconds: profile.seconds, precision: profile.precision, isAsked: false };
  if (plan.profile === 'smoke') {
    const minRounds = plan.matches.length > 0 ? needed + SPARE_ROUNDS : profile.rounds;
    return { ...preset, minRounds, owedRounds: minRounds, maxRounds: { ranking: minRounds, gate: minRounds } };
  }
  const round = PROCESS_SECONDS + sumOf(timedCases(plan), (planned) => roundSeconds(planned.case, profile.caseMs));
  const ranking = profile.rounds * round <= profile.seconds ? profile.rounds : Number.POSITIVE_INFINITY;
  // The default suites keep to their time. Cases that the user chose all get an answer.
  const owedRounds = hasDefaultSuites(plan) && plan.matches.length === 0 ? 0 : needed;
  return { ...preset, minRounds: needed, owedRounds, maxRounds: { ranking, gate: GATE_ROUNDS * profile.rounds } };
}

function planRoundSeconds(plan: Plan, { maxRounds, precision }: Length): Budget['roundSeconds'] {
  const endsByTime = precision === 0 && plan.matches.length === 0 && !Number.isFinite(maxRounds.ranking);
  if (endsByTime || (plan.options.time && precision === 0 && !plan.options.rounds))
    return { inAll: Number.POSITIVE_INFINITY, perCase: 0 };
  return plan.profile === 'smoke' ? { inAll: 0, perCase: 0 } : ROUND_SECONDS;
}

export function planBudget(plan: Plan): Budget {
  const { rounds, time, precision, baseline } = plan.options;
  const length = (rounds ?? time ?? precision) ? askedLength(plan) : profileLength(plan);
  const isGate = plan.matches.length > 0;
  return {
    ...length,
    verdictRounds: isGate ? length.minRounds : Math.min(length.minRounds, RANKING_ROUNDS),
    // The gate gives verdicts on counts too.
    isCountOwed: length.owedRounds > 0 || isGate || baseline !== undefined,
    caseMs: planCaseMs(plan),
    roundSeconds: planRoundSeconds(plan, length),
  };
}

/** A warning if cases got too few rounds for an interval, or to name a winner even where one wins every round. */
export function roundsWarning(plan: Plan, rounds: number): string | undefined {
  const { pairs } = pairsIn(plan);
  if (rounds >= roundsForTests({ ...plan, matches: [] })) return undefined;
  const faults = [
    rounds < ROUNDS_FOR_95 && 'times have no interval',
    pairs > 0 && 'a table that wins every round may not be named the winner',
  ];
  const remedy = plan.options.time ? 'more --time, or fewer cases' : `--rounds ${roundsToRank(pairs)} or more`;
  return `With ${plural(rounds, 'round')}, ${faults.filter(Boolean).join(', and ')}. Use ${remedy}.`;
}
