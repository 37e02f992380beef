// The ratio of each pair of cases that did the same work, or differ in one setting, from the rounds in which they took turns.
import { at, splitIntoGroups } from '../../common/collections.ts';
import { isMeasured, workKey } from '../../results/cases.ts';
import { pairedCases } from '../../results/pairs.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { listSettingPairs, type SettingPair } from '../../results/settings.ts';
import { tidy } from './estimate.ts';
import { DEFAULT_THRESHOLD, type Judgement, judgeAll, type PairedTimes } from './verdict.ts';

/** One time over another. */
export type Ratio = Judgement & { ratio: number };

export interface Comparisons {
  threshold: number;
  /** Each pair once. */
  pairs: [MeasuredCase, MeasuredCase][];
  /** The pairs that differ in one setting alone. `ratio` serves these too. */
  settingPairs: SettingPair<MeasuredCase>[];
  ratio(item: MeasuredCase, against: MeasuredCase): Ratio;
}

const ITSELF: Ratio = { ratio: 1, low: 1, high: 1, verdict: 'same', reason: null };

export function sharedRounds(base: MeasuredCase, next: MeasuredCase, seconds?: number | null): PairedTimes {
  const byId = new Map(base.roundIds.map((id, round) => [id, at(base.rounds, round)]));
  const shared = next.roundIds.flatMap((id, round) => (byId.has(id) ? [{ id, ns: at(next.rounds, round) }] : []));
  return {
    base: shared.map(({ id }) => byId.get(id) ?? 0),
    next: shared.map(({ ns }) => ns),
    seconds,
    mayBeCorrelated: next.timedDraws !== undefined,
  };
}

const OPPOSITES: Partial<Record<Ratio['verdict'], Ratio['verdict']>> = { slower: 'faster', faster: 'slower' };

/**
 * The same pair in the other order. Where the interval lies on one side of 1, the reason says "slower" or "faster"
 * of the order in which the pair was judged, so the inverse does not have it.
 */
function inverse({ ratio, low, high, verdict, reason, ...rest }: Ratio): Ratio {
  const isOnOneSide = low !== null && high !== null && (low >= 1 || high <= 1);
  return {
    ...rest,
    ratio: tidy(1 / ratio),
    low: high && tidy(1 / high),
    high: low && tidy(1 / low),
    verdict: OPPOSITES[verdict] ?? verdict,
    reason: isOnOneSide ? null : reason,
  };
}

export function allPairs<Item>(items: readonly Item[]): [Item, Item][] {
  return items.flatMap((against, index) => items.slice(index + 1).map((item): [Item, Item] => [item, against]));
}

/** Judges these pairs together, and gives the ratio of any of them in either order. `unpaired` is for one that shared no round, and `given` has those that are already judged. */
export function judgeRatios<Item>(
  pairs: readonly [Item, Item][],
  timesOf: (base: Item, next: Item) => PairedTimes,
  threshold: number,
  unpaired: (item: Item) => number,
  { looks, given }: { looks?: number; given?: (item: Item, against: Item) => Ratio | undefined } = {},
): (item: Item, against: Item) => Ratio {
  const paired = pairs
    .map(([item, against]) => ({ item, against, ...timesOf(against, item) }))
    .filter(({ base }) => base.length > 0);
  const judged = new Map<Item, Map<Item, Ratio>>();
  for (const [index, judgement] of judgeAll(paired, threshold, looks).entries()) {
    const { item, against } = at(paired, index);
    judged.set(item, (judged.get(item) ?? new Map()).set(against, given?.(item, against) ?? judgement));
  }
  return (item, against) => {
    if (item === against) return ITSELF;
    const reversed = judged.get(against)?.get(item);
    return (
      judged.get(item)?.get(against) ??
      (reversed && inverse(reversed)) ?? {
        ratio: tidy(unpaired(item) / unpaired(against)),
        low: null,
        high: null,
        verdict: 'inconclusive',
        reason: 'they shared no round',
      }
    );
  };
}

/** In a result of `ab` the gate has judged the pairs, and its word stands wherever they are shown. */
function gateRatios(result: Result): (item: MeasuredCase, against: MeasuredCase) => Ratio | undefined {
  const changes = new Map(result.changes?.map((change) => [change.id, change]));
  const judged = new Map<string, Ratio>();
  for (const { id, base, next } of result.run.pair ? pairedCases(result, result.run.pair) : []) {
    const time = changes.get(id)?.metrics.find(({ metric }) => metric === 'time');
    if (!time?.ratio) continue;
    const ratio = { ratio: time.ratio, low: time.low, high: time.high, verdict: time.verdict, reason: time.reason };
    judged.set(`${next.id}\n${base.id}`, ratio).set(`${base.id}\n${next.id}`, inverse(ratio));
  }
  return (item, against) => judged.get(`${item.id}\n${against.id}`);
}

const known = new WeakMap<Result['cases'], Comparisons>();

/** Over the whole run, so that a verdict is the same wherever it is shown. */
export function compareAllPairs(result: Result): Comparisons {
  const threshold = result.run.threshold ?? DEFAULT_THRESHOLD;
  const kept = known.get(result.cases);
  if (kept?.threshold === threshold) return kept;
  const measured = result.cases.filter(isMeasured);
  const settingPairs = listSettingPairs(measured, result.run.varied);
  const pairs = splitIntoGroups(measured, (item) => workKey(item)).flatMap(allPairs);
  const timesOf = (base: MeasuredCase, next: MeasuredCase): PairedTimes => sharedRounds(base, next, result.run.seconds);
  const choice = { looks: result.run.looks, given: gateRatios(result) };
  // Two hashes of a table do the same work, so they are among `pairs`.
  const others = settingPairs.filter(({ axis }) => axis !== 'hash');
  const all = [...pairs, ...others.map(({ item, against }): [MeasuredCase, MeasuredCase] => [item, against])];
  const ratio = judgeRatios(all, timesOf, threshold, (item) => item.nsPerOp.median, choice);
  const made = { threshold, pairs, settingPairs, ratio };
  known.set(result.cases, made);
  return made;
}
