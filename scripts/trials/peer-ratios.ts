// The ratios of a result's `native` suite, by workload. Usage: npx jiti scripts/trials/peer-ratios.ts RESULT
import { geometricMean } from '../../src/analysis/statistics/estimate.ts';
import type { PeerRatio } from '../../src/analysis/summary/peers.ts';
import { peerSummaries } from '../../src/analysis/summary/peers.ts';
import { groupBy } from '../../src/common/collections.ts';
import { casesOf } from '../../src/results/cases.ts';
import { readResult } from '../../src/results/file.ts';

const result = readResult(process.argv[2] ?? 'reports/example');
const suite = result.suites.find(({ name }) => name === 'native');
const cases = suite ? casesOf(result, suite).filter(({ isAdded }) => !isAdded) : [];
const formatMeanRatio = (matches: readonly PeerRatio[]): string =>
  geometricMean(matches.map(({ ratio }) => ratio.ratio)).toFixed(2);
const by = (matches: readonly PeerRatio[], keyOf: (match: PeerRatio) => string): string =>
  [...groupBy(matches, keyOf)].map(([key, same]) => `${key} ${formatMeanRatio(same)}`).join(', ');

for (const { name, matches, counted, mean, worst, bytes } of peerSummaries(result, cases)) {
  const lookups = matches.filter(({ kernel }) => ['hit', 'miss', 'hit-or-miss'].includes(kernel.workload));
  console.log(
    `${name}: ${mean.ratio.toFixed(2)} over ${counted} cases, worst ${worst.toFixed(2)}, bytes ${bytes?.toFixed(2)}`,
  );
  console.log(
    `  lookups ${formatMeanRatio(lookups)}; by slots: ${by(lookups, ({ kernel }) => `2^${Math.log2(kernel.slots)}`)}`,
  );
  for (const [keyType, own] of groupBy(matches, ({ kernel }) => kernel.keyType))
    console.log(`  ${keyType}: ${by(own, ({ kernel }) => kernel.workload)}`);
}
