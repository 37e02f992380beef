// What a run may spend, and what it must have: from --time, --precision, --rounds and the profile.

import { ROUNDS_FOR_95 } from '../../analysis/statistics/estimate.ts';
import { roundsNeeded } from '../../analysis/statistics/rank-tests.ts';
import { FALSE_ALARMS, roundsToRank } from '../../analysis/statistics/verdict.ts';
import { groupsOf, sumOf } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { PROFILES } from '../../config/profiles.ts';
import { chanceOfEach } from '../../gate/paired.ts';
import { roundSeconds } from '../../plan/cost.ts';
import { isRunnable, type Plan, timedCases } from '../../plan/plan.ts';
import { hasDefaultSuites } from '../../plan/suites.ts';
import { workKey } from '../../results/cases.ts';

/** Starting a round's process and its workers. */
export const PROCESS_SECONDS = 0.25;
/** The cases of a small run share this much of each round, up to `mostMs` each, so that it is not all spent on starting. */
const SMALL_RUN = { roundMs: 240, mostMs: 40 };
/** A long --time goes into longer rounds once there would be more than about this many. Longer rounds meet rarer costs. */
const MANY_ROUNDS = 100;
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
  leastRounds: number;
  /** The rounds that every case gets, however long they take. */
  owedRounds: number;
  /** For a ranking's pair, and for one that the gate judges. */
  mostRounds: { ranking: number; gate: number };
  /** Where --rounds is too few for any verdict of the gate, the rounds that a pair gets while it looks slower. */
  suspectRounds?: number;
  /** False where the profile decides, since the user asked for no time, precision or rounds. */
  isAsked: boolean;
  caseMs: number;
}

function pairsIn({ cases, pair }: Plan): { pairs: number; wins: number } {
  const groups = groupsOf(pair ? [] : cases.filter(isRunnable), (planned) => workKey(planned.case));
  const sizes = groups.map(({ length }) => length);
  return { pairs: sumOf(sizes, (size) => (size * (size - 1)) / 2), wins: sumOf(sizes, (size) => size - 1) };
}

/** The rounds in which a table that wins them all is named the winner, and the gate can give a verdict. */
function roundsForTests(plan: Plan): number {
  const { pairs, wins } = pairsIn(plan);
  const ranking = pairs > 0 ? roundsNeeded((FALSE_ALARMS * wins) / pairs) : ROUNDS_FOR_95;
  return Math.max(ranking, roundsNeeded(chanceOfEach(plan.matches.length)));
}

function caseMsOf(plan: Plan): number {
  const cases = Math.max(timedCases(plan).length, 1);
  const shared = plan.profile === 'smoke' ? 0 : Math.min(SMALL_RUN.roundMs / cases, SMALL_RUN.mostMs);
  const { time = 0, timeout = PROFILES[plan.profile].timeoutSeconds } = plan.options;
  const long = 1000 * Math.min(time / MANY_ROUNDS / cases, TIMEOUT_SHARE * timeout);
  return Math.max(PROFILES[plan.profile].caseMs, shared, long);
}

export function budgetOf(plan: Plan): Budget {
  const { rounds, time, precision } = plan.options;
  const profile = PROFILES[plan.profile];
  const caseMs = caseMsOf(plan);
  const needed = roundsForTests(plan);
  const unlimited = Number.POSITIVE_INFINITY;
  if (rounds ?? time ?? precision) {
    const most = rounds ?? unlimited;
    const leastRounds = (time ?? precision) ? Math.min(needed, most) : most;
    const forGate = roundsNeeded(chanceOfEach(plan.matches.length));
    return {
      seconds: time ?? (rounds ? unlimited : profile.seconds),
      precision: precision ?? 0,
      leastRounds,
      owedRounds: time ? 1 : leastRounds,
      mostRounds: { ranking: most, gate: most },
      suspectRounds: !(time ?? precision) && most < forGate ? forGate + SPARE_ROUNDS : undefined,
      isAsked: true,
      caseMs,
    };
  }
  const preset = { seconds: profile.seconds, precision: profile.precision, isAsked: false, caseMs };
  if (plan.profile === 'smoke') {
    const leastRounds = plan.matches.length > 0 ? needed + SPARE_ROUNDS : profile.rounds;
    return { ...preset, leastRounds, owedRounds: leastRounds, mostRounds: { ranking: leastRounds, gate: leastRounds } };
  }
  const round = PROCESS_SECONDS + sumOf(timedCases(plan), (planned) => roundSeconds(planned.case, caseMs));
  const ranking = profile.rounds * round <= profile.seconds ? profile.rounds : unlimited;
  // The default suites keep to their time. Cases that the user chose all get an answer.
  const owedRounds = hasDefaultSuites(plan) && plan.matches.length === 0 ? 2 : needed;
  return { ...preset, leastRounds: needed, owedRounds, mostRounds: { ranking, gate: GATE_ROUNDS * profile.rounds } };
}

/** A warning if cases got too few rounds for an interval, or to name a winner even where one wins every round. */
export function roundsWarning(plan: Plan, rounds: number): string | undefined {
  const { pairs } = pairsIn(plan);
  if (rounds >= roundsForTests({ ...plan, matches: [] })) return undefined;
  const faults = [
    rounds < ROUNDS_FOR_95 && 'intervals have less than 95% confidence',
    pairs > 0 && 'a table that wins every round may not be named the winner',
  ];
  const remedy = plan.options.time ? 'more --time, or fewer cases' : `--rounds ${roundsToRank(pairs)} or more`;
  return `With ${plural(rounds, 'round')}, ${faults.filter(Boolean).join(', and ')}. Use ${remedy}.`;
}
