// How precise stored runs were, and whether their intervals told the truth. Give it the folders of runs of the same cases.
// Usage: npx jiti scripts/trials/precision-trials.ts FOLDER...
import { compareAllPairs, type Ratio } from '../../src/analysis/statistics/comparisons.ts';
import { median } from '../../src/analysis/statistics/estimate.ts';
import { percent } from '../../src/analysis/statistics/verdict.ts';
import { readResult } from '../../src/results/file.ts';

/** From this many slots, a table is beyond a core's own caches on any machine. */
const LARGE_SLOTS = 2 ** 20;

type Pair = Ratio & { slots: number };

function readPairs(folder: string): Map<string, Pair> {
  const { pairs, ratio } = compareAllPairs(readResult(folder));
  return new Map(
    pairs.map(([item, against]) => [`${item.id} ${against.id}`, { ...ratio(item, against), slots: item.slots }]),
  );
}

function typicalWidth(pairs: readonly Pair[]): string {
  const widths = pairs.flatMap(({ low, high }) => (low && high ? Math.sqrt(high / low) - 1 : []));
  return widths.length > 0 ? `±${percent(median(widths))} over ${widths.length} pairs` : 'none';
}

const runs = process.argv.slice(2).map((folder) => ({ folder, pairs: readPairs(folder) }));
const covered: boolean[] = [];
for (const run of runs) {
  const all = [...run.pairs.values()];
  const answered = all.filter(({ verdict }) => verdict !== 'inconclusive').length;
  const large = typicalWidth(all.filter(({ slots }) => slots >= LARGE_SLOTS));
  console.log(
    `${run.folder}: ${answered} of ${all.length} answered; typical interval ${typicalWidth(all)}; large tables ${large}.`,
  );
  for (const [key, { low, high }] of run.pairs) {
    const others = runs.flatMap((other) => (other === run ? [] : (other.pairs.get(key)?.ratio ?? [])));
    if (low && high && others.length > 0) covered.push(low <= median(others) && median(others) <= high);
  }
}
if (covered.length > 0) {
  const share = (100 * covered.filter(Boolean).length) / covered.length;
  console.log(`${share.toFixed(1)}% of ${covered.length} intervals cover the median ratio of the other runs.`);
}
