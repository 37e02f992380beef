// The judge that compares a time or a count with stored runs. All rounds of a run share the state that the
// machine was in, so each run counts as one observation.
//
// Noise may move all the cases of a run together, or each case separately, so there are two Student's t-tests. The "together" test asks whether the cases'
// average moved more than it usually does between runs. The "alone" test asks whether one case moved away from the others more than cases usually do.
// scripts/trials/night-simulation.ts measures how often the verdicts are wrong.
import { mean } from 'simple-statistics';
import { at, groupBy } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { MIN_LEVEL_RUNS } from '../history/change-points.ts';
import { changesIn } from '../history/changes.ts';
import { median } from '../statistics/estimate.ts';
import { studentLimit } from '../statistics/student.ts';
import { type Judgement, joinReasons, judgeInterval, percent } from '../statistics/verdict.ts';
import { type Judge, withDoubling } from './judge.ts';
import {
  added,
  clipped,
  estimateNoiseAcrossCases,
  estimatePooledNoise,
  interquartileMean,
  moderated,
  type Noise,
  WEEK,
} from './noise.ts';

/** The standard deviation between runs that is assumed when too few runs are stored to estimate it. Shared machines are this noisy. */
const ASSUMED_NOISE = 0.1;
/**
 * Lower bounds on a case's own standard deviation in the "alone" test, since some cases are always noisier
 * than most. `unknown` applies with one stored run, and `known` with more.
 */
const MIN_NOISE = { unknown: 0.03, known: 0.02 };
/**
 * Divides the probability of a false alarm between the two tests, and between the comparisons with the recent runs and with the
 * oldest. The two tests' shares add up to less than 1, because clamping outliers understates the noise a little.
 */
const SHARES = { together: 0.48, alone: 0.35, recent: 0.9, oldest: 0.1 };

export interface StoredRun {
  /** The run's index among the stored runs. One run has the same index in every case. */
  place: number;
  date: string;
  log: number;
}

export interface StoredCase {
  /** Oldest first. The last is the baseline run. */
  runs: readonly StoredRun[];
  log: number;
  /** The standard error of the comparison that comes from the measurements themselves, and not from differences between runs. */
  error?: number;
  /** The time of each round in the new run. */
  rounds?: readonly number[];
  /** What to add to each end of the interval, for a bias that is known only to lie in this range. */
  bias?: readonly [low: number, high: number];
  /** Replaces ASSUMED_NOISE when there is a better estimate, such as the spread of a count over draws. */
  assumedNoise?: number;
}

type CaseToJudge = StoredCase & { threshold: number };

/** Splits the noise of the stored runs into the part that all cases share and each case's own. */
function splitNoise(cases: readonly CaseToJudge[]): { shared: Noise; own: Noise[] | undefined } {
  const series = cases.map(({ runs }) => {
    const typical = median(runs.map(({ log }) => log));
    return runs.map(({ place, log }) => ({ place, log: log - typical }));
  });
  const byPlace = [...groupBy(series.flat(), ({ place }) => place)].sort(([left], [right]) => left - right);
  const centres = new Map(byPlace.map(([place, same]) => [place, interquartileMean(same.map(({ log }) => log))]));
  const seen = estimatePooledNoise([...centres.values()]);
  const assumed = mean(cases.map(({ assumedNoise = ASSUMED_NOISE }) => assumedNoise ** 2));
  // Three runs are the fewest that give a usable variance. The assumed noise stands in for those that are missing.
  const missing = Math.max(1 - seen.degreesOfFreedom / 2, 0);
  return {
    shared: {
      variance: missing * assumed + (1 - missing) * seen.variance,
      degreesOfFreedom: seen.degreesOfFreedom / (1 - missing) ** 2 || Number.POSITIVE_INFINITY,
    },
    own: moderated(
      series.map((runs) => estimatePooledNoise(runs.map(({ place, log }) => log - (centres.get(place) ?? 0)))),
    ),
  };
}

/** Returns the distance above the mean of `runCount` runs that noise alone exceeds with probability `alpha`. */
function marginOfError({ variance, degreesOfFreedom }: Noise, runCount: number, alpha: number, minError = 0): number {
  const seen = studentLimit(alpha, degreesOfFreedom) * Math.sqrt(variance * (1 + 1 / runCount));
  return Math.max(seen, studentLimit(alpha, Number.POSITIVE_INFINITY) * minError);
}

/** Compares each case with the mean of its runs in `pools`. A case whose pool is empty gets no judgement. */
function against(
  cases: readonly CaseToJudge[],
  pools: readonly (readonly StoredRun[])[],
  { shared, own }: ReturnType<typeof splitNoise>,
  alpha: number,
): (Judgement | undefined)[] {
  const levels = pools.map((pool) => (pool.length > 0 ? mean(clipped(pool.map(({ log }) => log))) : undefined));
  const moves = cases.flatMap(({ log }, index) => (levels[index] === undefined ? [] : log - levels[index]));
  if (moves.length === 0) return [];
  const together = SHARES.together * alpha;
  const alone = (SHARES.alone * alpha) / moves.length;
  const centre = interquartileMean(moves);
  const centreMargin = marginOfError(shared, median(pools.flatMap(({ length }) => length || [])), together);
  const scatter = estimateNoiseAcrossCases(own ? [] : moves);
  return cases.map(({ log, threshold, error = 0, rounds = [], bias = [0, 0], assumedNoise = ASSUMED_NOISE }, index) => {
    const level = levels[index];
    const pool = at(pools, index);
    if (level === undefined) return undefined;
    const value = log - level;
    const noise = own?.[index] ?? scatter;
    const around = (middle: number, margin: number): [number, number] => [
      middle - margin + bias[0],
      middle + margin + bias[1],
    ];
    const limit = Math.log1p(threshold);
    const isBeyond = ([low, high]: [number, number]): boolean => (value > 0 ? low > limit : high < -limit);
    const interval = (twoSidedAlpha: number): [number, number] =>
      around(value, marginOfError(added(shared, noise), pool.length, twoSidedAlpha / 2, error));
    const minError = Math.max(error, MIN_NOISE[own ? 'known' : 'unknown'] * Math.sqrt(1 + 1 / pool.length));
    const maxError = own ? Number.POSITIVE_INFINITY : Math.max(error, assumedNoise * Math.SQRT2);
    const apart = Math.min(
      marginOfError(noise, pool.length, alone, minError),
      studentLimit(alone, Number.POSITIVE_INFINITY) * maxError,
    );
    // A case must differ both from the other cases and from its own past. Otherwise it only stayed the same while the others changed.
    const isAlone = moves.length > 1 && isBeyond(around(value - centre, apart)) && isBeyond(around(value, apart));
    const isTogether = Math.sign(value) * centre - centreMargin > limit;
    // Where neither test passes, the interval that would pass the threshold is widened for the number of cases.
    const plain = interval(2 * together);
    const strict = around(value, isAlone ? apart : apart + marginOfError(shared, pool.length, alone, error));
    const isPlain = isBeyond(plain) ? isTogether : !isAlone;
    const judgement = judgeInterval({ value, interval: isPlain ? plain : strict }, { threshold, isGate: true });
    const reason =
      pool.length < 3
        ? `${plural(pool.length, 'stored run')} cannot show how much runs differ, and 3 or more can`
        : `the noise between runs could hide a change of ${percent(threshold)}`;
    const typical = Math.exp(median(pool.map((run) => run.log)));
    return withDoubling(
      judgement.verdict === 'inconclusive' ? { ...judgement, reason } : judgement,
      rounds.map((each) => each / typical),
      threshold,
    );
  });
}

/**
 * Returns the oldest week of runs since the last step of over twice the threshold, which was reported when it happened. The
 * latest week is left out. The list is empty if fewer than three runs remain.
 */
function oldestWeek({ runs, threshold }: CaseToJudge): StoredRun[] {
  if (runs.length < WEEK + MIN_LEVEL_RUNS) return [];
  const { steps } = changesIn(
    runs.map(({ log }) => Math.exp(log)),
    threshold,
  );
  const step = steps.findLast(({ ratio }) => ratio > 1 + 2 * threshold);
  const week = runs.slice(step?.index ?? 0, -WEEK).slice(0, WEEK);
  return week.length < MIN_LEVEL_RUNS ? [] : week;
}

/** Returns the judgement against the recent runs, unless only the oldest runs show the case to be slower. That is reported as a slow drift. */
export function withDrift<Kind extends Judgement>(recent: Kind, oldest: Kind | undefined, date = ''): Kind {
  if (recent.verdict === 'slower' || oldest?.verdict !== 'slower') return recent;
  return { ...oldest, isDrift: true, reason: joinReasons(`a slow drift since ${date.slice(0, 10)}`, oldest.reason) };
}

export const stored: Judge<StoredCase> = {
  basis: 'stored',
  judge(cases, alpha) {
    if (cases.length === 0) return [];
    const noises = splitNoise(cases);
    const weeks = cases.map(oldestWeek);
    const oldest = against(cases, weeks, noises, SHARES.oldest * alpha);
    return against(
      cases,
      cases.map(({ runs }) => runs.slice(-WEEK)),
      noises,
      SHARES.recent * alpha,
    ).flatMap((recent, index) => (recent ? withDrift(recent, oldest[index], weeks[index]?.[0]?.date) : []));
  },
};
