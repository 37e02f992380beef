// Finds the first commit of a change. It sees commits only through a `Bench`, so it is tested without git or a clock.
import { at, lastOf, unique } from '../../common/collections.ts';
import type { GateMetric } from '../../results/gate-schema.ts';

/** How one metric of one kind of work differs between two commits. All four numbers are logarithms of ratios. */
export interface CommitDifference {
  work: string;
  metric: GateMetric;
  value: number;
  low: number;
  high: number;
  threshold: number;
}

export interface Bench {
  /** The same for two commits with the same code, and undefined for one that does not build or run. */
  identifyCode(commit: string): Promise<string | undefined>;
  /** Times two commits in pairs, on these works or on all. Each step of `effort`, from 0, doubles the rounds. Gives nothing if `next` fails. */
  compare(
    base: string,
    next: string,
    works: readonly string[] | undefined,
    effort: number,
  ): Promise<CommitDifference[]>;
  isOutOfTime(): boolean;
}

export interface BisectionResult {
  /** `step` is confirmed, and its candidates are one commit and any skipped ones before it. `range` is all that the noise or the time allowed. */
  kind: 'same' | 'undecided' | 'step' | 'range' | 'gradual';
  /** The last good commit. */
  good: string;
  candidates: string[];
  /** Later commits that are confirmed to be worse again. */
  later: string[];
  /** Where no work is worse at the end, the works that look better there. */
  better?: string[];
}

const MAX_EFFORT = 3;
/** In a gradual change, no effort puts the commits near the middle on either side of it, so the search spends less on one. */
const MAX_SEARCH_EFFORT = 2;

const isWorse = ({ value, low, threshold }: CommitDifference): boolean => value > threshold && low > threshold / 2;
const mayBeWorse = ({ high, threshold }: CommitDifference): boolean => high > threshold;
const looksWorse = ({ value, threshold }: CommitDifference): boolean => value > threshold;
const listWorks = (readings: readonly CommitDifference[]): string[] => unique(readings.map(({ work }) => work));
const clarity = ({ value, low, high }: CommitDifference): number => value / (high - low + 1e-9);

function reverse({ value, low, high, ...rest }: CommitDifference): CommitDifference {
  return { ...rest, value: -value, low: -high, high: -low };
}

/** A bench on which better counts as worse, so that the one search finds a speed-up too. */
export const reversed = (bench: Bench): Bench => ({
  identifyCode: (commit) => bench.identifyCode(commit),
  compare: async (...words) => (await bench.compare(...words)).map(reverse),
  isOutOfTime: () => bench.isOutOfTime(),
});

/** Compares two commits again, with more effort, until something is worse or nothing is left open. */
async function compareUntilDecided(
  bench: Bench,
  [base, next]: readonly [string, string],
  {
    works,
    isOpen,
    maxThreshold = Infinity,
  }: { works?: string[]; isOpen(reading: CommitDifference): boolean; maxThreshold?: number },
): Promise<CommitDifference[]> {
  if ((await bench.identifyCode(base)) === (await bench.identifyCode(next))) return [];
  let readings: CommitDifference[] = [];
  for (let effort = 0, open = works; ; effort++) {
    const fresh = await bench.compare(base, next, open, effort);
    readings = [
      ...readings.filter(({ work }) => !open?.includes(work)),
      ...fresh.map((reading) => ({ ...reading, threshold: Math.min(reading.threshold, maxThreshold) })),
    ];
    open = listWorks(readings.filter(isOpen));
    if (readings.some(isWorse) || open.length === 0 || effort === MAX_EFFORT || bench.isOutOfTime()) return readings;
  }
}

type CommitShift = Pick<CommitDifference, 'value' | 'low' | 'high'> & { effort: number };

/** Finds where the clearest of these changes passes half of its size. Every commit is held against the first, so errors do not add up. */
async function searchForStep(
  bench: Bench,
  commits: readonly string[],
  worse: readonly CommitDifference[],
): Promise<BisectionResult> {
  const whole = worse.reduce((best, reading) => (clarity(reading) > clarity(best) ? reading : best));
  const first = at(commits, 0);
  const last = commits.length - 1;
  const half = whole.value / 2;
  const isWhole = ({ work, metric }: CommitDifference): boolean => work === whole.work && metric === whole.metric;
  const codes = new Map<number, string | undefined>();
  for (const place of [0, last]) codes.set(place, await bench.identifyCode(at(commits, place)));
  const levels = new Map<string | undefined, CommitShift>([
    [codes.get(0), { value: 0, low: 0, high: 0, effort: Infinity }],
    [codes.get(last), { ...whole, effort: Infinity }],
  ]);
  const known = (): (CommitShift & { place: number })[] =>
    [...codes]
      .sort(([left], [right]) => left - right)
      .flatMap(([place, code]) => {
        const level = levels.get(code);
        return level ? { ...level, place } : [];
      });
  async function measure(place: number, effort: number): Promise<void> {
    const code = await bench.identifyCode(at(commits, place));
    codes.set(place, code);
    if (code === undefined || (levels.get(code)?.effort ?? -1) >= effort) return;
    const reading = (await bench.compare(first, at(commits, place), [whole.work], effort)).find(isWhole);
    if (reading) levels.set(code, { ...reading, effort });
    else levels.delete(code);
  }
  const finding = (kind: BisectionResult['kind'], from: number, to: number): BisectionResult => ({
    kind,
    good: at(commits, from),
    candidates: commits.slice(from + 1, to + 1),
    later: [],
  });

  /** The steps that a direct comparison did not confirm, by the place after each. */
  const doubted = new Map<number, CommitDifference | undefined>();
  while (!bench.isOutOfTime()) {
    const points = known();
    const crossing = points.findIndex(({ value }) => value > half);
    const below = at(points, crossing - 1);
    const above = at(points, crossing);
    const unclear = [below, above].find(
      ({ low, high, effort }) =>
        effort < MAX_SEARCH_EFFORT && ((low <= half && half <= high) || doubted.has(above.place)),
    );
    const untried = [...commits.keys()].filter(
      (place) => place > below.place && place < above.place && !codes.has(place),
    );
    if (unclear) await measure(unclear.place, unclear.effort + 1);
    else if (untried.length > 0) await measure(at(untried, untried.length >> 1), 0);
    else if (!doubted.has(above.place)) {
      const pair = [at(commits, below.place), at(commits, above.place)] as const;
      const isOpen = (reading: CommitDifference): boolean => isWhole(reading) && mayBeWorse(reading);
      const step = await compareUntilDecided(bench, pair, { works: listWorks(worse), isOpen, maxThreshold: half });
      if (step.some(isWorse)) return finding('step', below.place, above.place);
      doubted.set(above.place, step.find(isWhole));
    } else {
      const isPartWay = points.some(({ low, high }) => low > 0 && high < whole.value && high < whole.high);
      if (isPartWay && (doubted.get(above.place)?.high ?? Infinity) < half) return finding('gradual', 0, last);
      break;
    }
  }
  const to = known().find(({ low, place }) => low > half || place === last)?.place ?? last;
  const from = known().findLast(({ high, place }) => high < half && place < to && !doubted.has(to))?.place ?? 0;
  return finding('range', from, doubted.has(to) ? last : to);
}

/** `commits` are a line of descent, whose first and last both build. */
export async function bisection(bench: Bench, commits: readonly string[], works?: string[]): Promise<BisectionResult> {
  const good = at(commits, 0);
  // A search among works that are known to differ follows another, and so goes on only for what looks worse.
  const ends = await compareUntilDecided(bench, [good, lastOf(commits)], {
    works,
    isOpen: works ? looksWorse : mayBeWorse,
  });
  const worse = ends.filter(isWorse);
  if (worse.length === 0) {
    const better = listWorks(ends.map(reverse).filter(looksWorse));
    return { kind: ends.some(mayBeWorse) ? 'undecided' : 'same', good, candidates: [], later: [], better };
  }
  const found =
    commits.length === 2
      ? { kind: 'step' as const, good, candidates: commits.slice(1), later: [] }
      : await searchForStep(bench, commits, worse);
  if (found.kind !== 'step' || bench.isOutOfTime()) return found;
  // A smaller step, or one in another case, may have come before this one.
  const earlier = await bisection(bench, commits.slice(0, commits.indexOf(found.good) + 1), listWorks(worse));
  return earlier.kind === 'step' ? { ...earlier, later: [...earlier.later, ...found.candidates.slice(-1)] } : found;
}

/** Looks for what made the last commit worse than the first and, if nothing did, for what made it better. */
export async function findChange(
  bench: Bench,
  commits: readonly string[],
): Promise<BisectionResult & { direction: 'slower' | 'faster' | null }> {
  const slower = await bisection(bench, commits);
  if (!slower.better) return { ...slower, direction: 'slower' };
  const faster = slower.better.length > 0 && (await bisection(reversed(bench), commits, slower.better));
  return faster && !faster.better ? { ...faster, direction: 'faster' } : { ...slower, direction: null };
}
