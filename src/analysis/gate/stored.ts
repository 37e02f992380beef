// The judge that compares a time or a count with stored nights. All rounds of a night share the state that the
// machine was in, so each night counts as one observation.
//
// Noise may move all the cases of a night together, or each case separately, so there are two Student's t-tests. The "together" test asks whether the cases'
// average moved more than it usually does between nights. The "alone" test asks whether one case moved away from the others more than cases usually do.
// scripts/trials/night-simulation.ts measures how often the verdicts are wrong.
import { mean } from 'simple-statistics';
import { at, groupBy } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { findLastJump, MIN_LEVEL_RUNS } from '../history/change-points.ts';
import { median } from '../statistics/estimate.ts';
import { studentLimit } from '../statistics/student.ts';
import { type Judgement, joinReasons, percent, verdictOf } from '../statistics/verdict.ts';
import { type Judge, withDoubling } from './judge.ts';
import { added, centreOf, clipped, moderated, type Noise, noiseOf, scatterOf, WEEK } from './noise.ts';

/** The standard deviation between nights that is assumed when too few nights are stored to estimate it. Shared machines are this noisy. */
const ASSUMED_NOISE = 0.1;
/**
 * Lower bounds on a case's own standard deviation in the "alone" test, since some cases are always noisier
 * than most. `unknown` applies with one stored night, and `known` with more.
 */
const LEAST_NOISE = { unknown: 0.03, known: 0.02 };
/**
 * Divides the probability of a false alarm between the two tests, and between the comparisons with the recent nights and with the
 * oldest. The two tests' shares add up to less than 1, because clamping outliers understates the noise a little.
 */
const SHARES = { together: 0.48, alone: 0.35, recent: 0.9, oldest: 0.1 };

export interface Night {
  /** The night's index among the stored runs. One night has the same index in every case. */
  place: number;
  date: string;
  log: number;
}

export interface StoredCase {
  /** Oldest first. The last is the baseline night. */
  nights: readonly Night[];
  log: number;
  /** The standard error of the comparison that comes from the measurements themselves, and not from differences between nights. */
  error?: number;
  /** The time of each round in the new run. */
  rounds?: readonly number[];
  /** What to add to each end of the interval, for a bias that is known only to lie in this range. */
  bias?: readonly [low: number, high: number];
  /** Replaces ASSUMED_NOISE when there is a better estimate, such as the spread of a count over draws. */
  assumedNoise?: number;
}

type Case = StoredCase & { threshold: number };

/** Splits the noise of the stored nights into the part that all cases share and each case's own. */
function noisesOf(cases: readonly Case[]): { shared: Noise; own: Noise[] | undefined } {
  const series = cases.map(({ nights }) => {
    const usual = median(nights.map(({ log }) => log));
    return nights.map(({ place, log }) => ({ place, log: log - usual }));
  });
  const byPlace = [...groupBy(series.flat(), ({ place }) => place)].sort(([left], [right]) => left - right);
  const centres = new Map(byPlace.map(([place, same]) => [place, centreOf(same.map(({ log }) => log))]));
  const seen = noiseOf([...centres.values()]);
  const assumed = mean(cases.map(({ assumedNoise = ASSUMED_NOISE }) => assumedNoise ** 2));
  // Three nights are the fewest that give a usable variance. The assumed noise stands in for those that are missing.
  const missing = Math.max(1 - seen.freedom / 2, 0);
  return {
    shared: {
      variance: missing * assumed + (1 - missing) * seen.variance,
      freedom: seen.freedom / (1 - missing) ** 2 || Number.POSITIVE_INFINITY,
    },
    own: moderated(series.map((nights) => noiseOf(nights.map(({ place, log }) => log - (centres.get(place) ?? 0))))),
  };
}

/** Returns the distance above the mean of `nights` nights that noise alone exceeds with probability `chance`. */
function reachOf({ variance, freedom }: Noise, nights: number, chance: number, leastError = 0): number {
  const seen = studentLimit(chance, freedom) * Math.sqrt(variance * (1 + 1 / nights));
  return Math.max(seen, studentLimit(chance, Number.POSITIVE_INFINITY) * leastError);
}

/** Compares each case with the mean of its nights in `pools`. A case whose pool is empty gets no judgement. */
function against(
  cases: readonly Case[],
  pools: readonly (readonly Night[])[],
  { shared, own }: ReturnType<typeof noisesOf>,
  chance: number,
): (Judgement | undefined)[] {
  const levels = pools.map((pool) => (pool.length > 0 ? mean(clipped(pool.map(({ log }) => log))) : undefined));
  const moves = cases.flatMap(({ log }, index) => (levels[index] === undefined ? [] : log - levels[index]));
  if (moves.length === 0) return [];
  const together = SHARES.together * chance;
  const alone = (SHARES.alone * chance) / moves.length;
  const centre = centreOf(moves);
  const centreReach = reachOf(shared, median(pools.flatMap(({ length }) => length || [])), together);
  const scatter = scatterOf(own ? [] : moves);
  return cases.map(({ log, threshold, error = 0, rounds = [], bias = [0, 0], assumedNoise = ASSUMED_NOISE }, index) => {
    const level = levels[index];
    const pool = at(pools, index);
    if (level === undefined) return undefined;
    const value = log - level;
    const noise = own?.[index] ?? scatter;
    const around = (middle: number, reach: number): [number, number] => [
      middle - reach + bias[0],
      middle + reach + bias[1],
    ];
    const limit = Math.log1p(threshold);
    const isBeyond = ([low, high]: [number, number]): boolean => (value > 0 ? low > limit : high < -limit);
    const interval = (missing: number): [number, number] =>
      around(value, reachOf(added(shared, noise), pool.length, missing / 2, error));
    const least = Math.max(error, LEAST_NOISE[own ? 'known' : 'unknown'] * Math.sqrt(1 + 1 / pool.length));
    const most = own ? Number.POSITIVE_INFINITY : Math.max(error, assumedNoise * Math.SQRT2);
    const apart = Math.min(
      reachOf(noise, pool.length, alone, least),
      studentLimit(alone, Number.POSITIVE_INFINITY) * most,
    );
    // A case must differ both from the other cases and from its own past. Otherwise it only stayed the same while the others changed.
    const isAlone = moves.length > 1 && isBeyond(around(value - centre, apart)) && isBeyond(around(value, apart));
    const isTogether = Math.sign(value) * centre - centreReach > limit;
    // Where neither test passes, the interval that would pass the threshold is widened for the number of cases.
    const plain = interval(2 * together);
    const strict = around(value, isAlone ? apart : apart + reachOf(shared, pool.length, alone, error));
    const isPlain = isBeyond(plain) ? isTogether : !isAlone;
    const judgement = verdictOf({ value, interval: isPlain ? plain : strict }, { threshold, isGate: true });
    const reason =
      pool.length < 3
        ? `${plural(pool.length, 'stored night')} cannot show how much nights differ, and 3 or more can`
        : `the noise between nights could hide a change of ${percent(threshold)}`;
    const usual = Math.exp(median(pool.map((night) => night.log)));
    return withDoubling(
      judgement.verdict === 'inconclusive' ? { ...judgement, reason } : judgement,
      rounds.map((each) => each / usual),
      threshold,
    );
  });
}

/**
 * Returns the oldest week of nights since the last sudden slowdown, which was reported when it happened. The
 * latest week is left out. The list is empty if fewer than three nights remain.
 */
function oldestWeek({ nights, threshold }: Case): Night[] {
  const logs = nights.map(({ log }) => log);
  const jump = findLastJump(logs, MIN_LEVEL_RUNS, (before, after) => after - before > Math.log1p(2 * threshold));
  const week = nights.slice(jump, -WEEK).slice(0, WEEK);
  return week.length < MIN_LEVEL_RUNS ? [] : week;
}

/** Returns the judgement against the recent nights, unless only the oldest nights show the case to be slower. That is reported as a slow drift. */
export function withDrift<Kind extends Judgement>(recent: Kind, oldest: Kind | undefined, date = ''): Kind {
  if (recent.verdict === 'slower' || oldest?.verdict !== 'slower') return recent;
  return { ...oldest, reason: joinReasons(`a slow drift since ${date.slice(0, 10)}`, oldest.reason) };
}

export const stored: Judge<StoredCase> = {
  basis: 'stored',
  judge(cases, chance) {
    if (cases.length === 0) return [];
    const noises = noisesOf(cases);
    const weeks = cases.map(oldestWeek);
    const oldest = against(cases, weeks, noises, SHARES.oldest * chance);
    return against(
      cases,
      cases.map(({ nights }) => nights.slice(-WEEK)),
      noises,
      SHARES.recent * chance,
    ).flatMap((recent, index) => (recent ? withDrift(recent, oldest[index], weeks[index]?.[0]?.date) : []));
  },
};
