// The order of runs: that of their commits' ancestry where git knows it, and otherwise that of their dates.
import { groupBy, splitIntoGroups } from '../../common/collections.ts';
import { hostName } from '../../results/environment.ts';
import type { RunSummary } from './run-summary.ts';
import type { Series } from './series.ts';

export interface PlacedRun extends RunSummary {
  night: number;
  /** Its place in the order of the whole lab. Hosts that ran the same commit in the same night share a position. */
  position: number;
}

/** For each commit that git knows, a number that is larger than those of its ancestors. */
export type CommitRanks = ReadonlyMap<string, number>;

const rankOf = (ranks: CommitRanks, { run }: RunSummary): number => ranks.get(run.commit ?? '') ?? -1;

/** Lets the runs whose commits are known swap places until those are in order. */
export function sortByAncestry<Run extends RunSummary>(runs: readonly Run[], ranks: CommitRanks): Run[] {
  const known = runs.filter((run) => rankOf(ranks, run) >= 0);
  known.sort((left, right) => rankOf(ranks, left) - rankOf(ranks, right)).reverse();
  return runs.map((run) => (rankOf(ranks, run) >= 0 && known.pop()) || run);
}

export function classifyOrder(runs: readonly RunSummary[], ranks: CommitRanks): Series['order'] {
  const known = runs.filter((run) => rankOf(ranks, run) >= 0).length;
  if (known === runs.length) return 'ancestry';
  return known > 1 ? 'mixed' : 'date';
}

/** Gives a host's label to its runs of the nights before it had one, so that a new label starts no new series. */
function extendLabels(runs: readonly PlacedRun[]): void {
  for (const own of splitIntoGroups(runs, ({ machine }) => machine.host)) {
    const labelled = own.filter(({ machine }) => machine.label !== undefined);
    const [first] = labelled;
    if (!first?.machine.host || labelled.some(({ machine }) => machine.label !== first.machine.label)) continue;
    for (const run of own) if (run.night < first.night) run.machine.label = first.machine.label;
  }
}

/** Gives each run its night and its position, and returns them by date. A host that runs a commit late is placed with that commit. */
export function placeRuns(
  summaries: readonly RunSummary[],
  nightOf: (time: number) => number,
  ranks: CommitRanks,
): PlacedRun[] {
  const runs = summaries
    .map((summary) => Object.assign(summary, { night: nightOf(summary.time), position: 0 }))
    .sort((left, right) => left.time - right.time);
  extendLabels(runs);
  const codeOf = ({ run, tables, night }: PlacedRun): string =>
    [run.commit, ...tables.map(({ commit }) => commit)].filter(Boolean).join() || String(night);
  const ordered = sortByAncestry(splitIntoGroups(runs, codeOf).flat(), ranks);
  let first = 0;
  for (const together of splitIntoGroups(ordered, (run) => `${codeOf(run)} ${run.night} ${run.run.method}`)) {
    // A host's second run of a night goes with the other hosts' second runs.
    const hosts = [...groupBy(together, ({ machine }) => hostName(machine)).values()];
    for (const own of hosts) for (const [index, run] of own.entries()) run.position = first + index;
    first += Math.max(...hosts.map(({ length }) => length));
  }
  return runs;
}
