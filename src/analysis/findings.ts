// A run's answer in a few plain sentences, worked out from its data.
import { at, groupBy, unique } from '../common/collections.ts';
import { formatBytes, formatLoad, formatNumber, formatSlots, plural } from '../common/units.ts';
import { describeWork, isMeasured, tableLabel, workKey } from '../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../results/schema.ts';
import { levelOf } from './cache-levels.ts';
import { confidence, median, ROUNDS_FOR_95 } from './estimate.ts';
import { peerSummaries } from './peers.ts';
import { casesIn, type Ranking, rankingsOf, relativeTime, ties } from './ranking.ts';
import { percent } from './verdict.ts';

const list = (names: string[]): string =>
  new Intl.ListFormat('en-GB').format(names.length > 4 ? [...names.slice(0, 3), `${names.length - 3} others`] : names);
const ns = (item: MeasuredCase): string => `${formatNumber(item.nsPerOp.median)} ns`;

/** A noisy machine widens every interval, yet tables that took turns met the same noise, so their order can still be steady. */
function steadyLead({ leaders }: Ranking): string {
  const { rounds } = at(leaders, 0);
  const ahead = rounds.filter((ns, round) => leaders.slice(1).every((other) => ns < (other.rounds[round] ?? 0))).length;
  const isSteady = rounds.length >= ROUNDS_FOR_95 && ahead > 0.85 * rounds.length;
  return isSteady ? `; ${tableLabel(at(leaders, 0))} was ahead in ${ahead} of ${rounds.length} rounds` : '';
}

function outcome(ranking: Ranking): string {
  const [first, second] = [at(ranking.ranked, 0), ranking.ranked[1]];
  if (!second) return `${tableLabel(first)} takes ${ns(first)}`;
  if (ranking.leaders.length > 1)
    return `${list(ranking.leaders.map(tableLabel))} tie at about ${ns(first)}${steadyLead(ranking)}`;
  const probes =
    first.probes && second.probes
      ? ` (${formatNumber(first.probes.mean)} probes against ${formatNumber(second.probes.mean)})`
      : '';
  return `${tableLabel(first)} is fastest at ${ns(first)}, and ${tableLabel(second)} takes ${percent(relativeTime(second, ranking) - 1)} longer${probes}`;
}

/** Groups that differ only in one field, in its order; the longest sweeps first. */
function sweeps(rankings: Ranking[], field: 'slots' | 'load'): Ranking[][] {
  const groups = [...groupBy(rankings, ({ work }) => workKey({ ...work, [field]: 1 })).values()];
  const sorted = groups.map((group) => group.toSorted((left, right) => left.work[field] - right.work[field]));
  const longest = Math.max(2, ...sorted.map((sweep) => sweep.length - 2));
  return sorted
    .filter((sweep) => sweep.length >= longest)
    .sort((left, right) => Number(at(right, 0).work.workload === 'hit') - Number(at(left, 0).work.workload === 'hit'));
}

/** At each cache level, the middle size of those that fit in it. */
function byLevel(result: Result, sweep: Ranking[]): string[] {
  const bytesOf = (ranking: Ranking): number => median(ranking.ranked.map((item) => item.bytes ?? 0));
  const levels = groupBy(sweep.filter(bytesOf), (ranking) => levelOf(result.machine, bytesOf(ranking)));
  return [...levels].flatMap(([level, rankings]) => {
    const ranking = at(rankings, level === 'memory' ? rankings.length - 1 : (rankings.length - 1) >> 1);
    return level
      ? `In ${level === 'memory' ? 'main memory' : level} (${ranking.work.workload}, ${formatBytes(bytesOf(ranking))}, load ${formatLoad(ranking.work.load)}), ${outcome(ranking)}.`
      : [];
  });
}

/** The first place where a table that led is clearly beaten by one that it had clearly beaten. */
function flip(sweep: Ranking[], place: (work: CaseResult) => string): string[] {
  for (const [index, later] of sweep.entries()) {
    const winner = at(later.ranked, 0);
    for (const earlier of sweep.slice(0, index).reverse()) {
      const leader = at(earlier.ranked, 0);
      const winnerThen = earlier.ranked.find((item) => tableLabel(item) === tableLabel(winner));
      const leaderNow = later.ranked.find((item) => tableLabel(item) === tableLabel(leader));
      if (!winnerThen || !leaderNow || ties(leader, winnerThen) || ties(winner, leaderNow)) continue;
      return [
        `The order flips for ${winner.workload}: ${tableLabel(leader)} beats ${tableLabel(winner)} at ${place(leader)}, and loses to it at ${place(winner)} (${ns(leaderNow)} against ${ns(winner)}).`,
      ];
    }
  }
  return [];
}

function theoryGap(result: Result): string[] {
  // Smaller tables differ from the formulas by chance alone.
  const gaps = result.cases.flatMap((item) =>
    item.probes?.expected && item.slots >= 2 ** 14
      ? [{ item, ...item.probes, gap: item.probes.mean / item.probes.expected - 1 }]
      : [],
  );
  const ideal = gaps.filter(({ item }) => item.hash === 'mix');
  const [worst] = (ideal.length > 0 ? ideal : gaps).sort((left, right) => Math.abs(right.gap) - Math.abs(left.gap));
  if (!worst) return [];
  if (Math.abs(worst.gap) <= 0.03)
    return [`Probe counts${ideal.length > 0 ? ' under mix' : ''} are within 3% of the textbook's.`];
  const { item, mean, expected, gap } = worst;
  return [
    `Theory and measurement part most for ${tableLabel(item)} (${item.workload}, ${item.keys} keys, ${formatSlots(item.slots)} slots, load ${formatLoad(item.load)}): ${formatNumber(mean)} probes, ${percent(Math.abs(gap))} ${gap > 0 ? 'above' : 'below'} the textbook's ${formatNumber(expected ?? 0)}.`,
  ];
}

export function findings(result: Result): string[] {
  const rankings = rankingsOf(result.cases).filter((ranking) => ranking.ranked.length > 0);
  const plain = rankings.filter(({ work }) => !work.concurrent && !work.inputs);
  const charted = (chart: string): Ranking[] => {
    const suite = result.suites.find((each) => each.chart === chart);
    return suite
      ? rankingsOf(casesIn(result, suite)).filter((ranking) => ranking.ranked.length > 0)
      : result.suites.length > 0
        ? []
        : plain;
  };
  const [sizes, loads] = [sweeps(charted('slots'), 'slots'), sweeps(charted('load'), 'load')];
  const levels = byLevel(result, sizes[0] ?? []);
  const fullest = loads
    .slice(0, 2)
    .flatMap((sweep) => sweep.slice(-1))
    .slice(-1);
  const singled = levels.length + fullest.length > 0 ? fullest : rankings.slice(0, 3);
  const broken = result.experiments.filter((experiment) => !experiment.holds).map((experiment) => experiment.id);
  return unique([
    ...levels,
    ...singled.map((ranking) => `For ${describeWork(ranking.work)}, ${outcome(ranking)}.`),
    ...sizes.flatMap((sweep) => flip(sweep, (work) => `${formatSlots(work.slots)} slots`)).slice(0, 1),
    ...loads.flatMap((sweep) => flip(sweep, (work) => `load ${formatLoad(work.load)}`)).slice(0, 1),
    ...peerSummaries(result.cases)
      .slice(0, 1)
      .map(
        ({ name, mean }) =>
          `${name.replace(' / ', ` takes ${mean.toFixed(2)} times as long as `)}, as a geometric mean.`,
      ),
    ...theoryGap(result),
    ...(result.experiments.length > 0
      ? [
          broken.length > 0
            ? `The theory does not hold in ${list(broken)}.`
            : `All ${plural(result.experiments.length, 'experiment')} agree with the theory.`,
        ]
      : []),
  ]);
}

/** Half the interval, as a share of the median. */
export function spreadOf(item: MeasuredCase): number {
  return (item.nsPerOp.high - item.nsPerOp.low) / 2 / item.nsPerOp.median;
}

/** How far to trust the run. */
export function trust(result: Result): string {
  const measured = result.cases.filter(isMeasured);
  if (measured.length === 0) return 'No case was timed.';
  const rounds = Math.floor(median(measured.map((item) => item.rounds.length)));
  const verified = `${plural(measured.length, 'case')} timed, every sample checked against the right answer.`;
  if (rounds < 2) return `${verified} One round gives no interval, so the noise is unknown.`;
  const spreads = measured.map(spreadOf).sort((left, right) => left - right);
  const wide = at(spreads, Math.floor(0.9 * spreads.length));
  return `${verified} Over ${rounds} rounds, the typical ${Math.floor(100 * confidence(rounds))}% interval is ±${percent(median(spreads))}${measured.length >= 10 ? `, and nine in ten are within ±${percent(wide)}` : ''}.`;
}
