// The model's errors in a result, by kind of case. Usage: npx jiti scripts/trials/model-errors.ts RESULT
import { explainByModel, summariseErrors } from '../../src/analysis/model/model.ts';
import type { Explanation } from '../../src/analysis/model/parts.ts';
import { percent } from '../../src/analysis/statistics/verdict.ts';
import { isScheme } from '../../src/analysis/summary/subject.ts';
import { groupBy } from '../../src/common/collections.ts';
import { readResult } from '../../src/results/file.ts';

const result = readResult(process.argv[2] ?? 'reports/example');
const swept = new Set(
  result.suites.filter(({ name }) => ['size', 'load'].includes(name)).flatMap(({ cases }) => cases),
);

function classifyCase({ item }: Explanation): string {
  if (item.simulated?.instructions) return 'native tables';
  if (!isScheme(result, item)) return item.table === 'tuned' ? 'tuned' : 'other kernels';
  if (swept.has(item.id)) return 'the four schemes, in size and load';
  return `the four schemes, other ${['hit', 'miss', 'chain'].includes(item.workload) ? 'hits, misses and chains' : 'workloads'}`;
}

for (const [kind, same] of groupBy(explainByModel(result), classifyCase)) {
  const { median: typical, ninthDecile } = summariseErrors(same);
  console.log(`${kind}: ${same.length} cases, median ${percent(typical)}, nine in ten within ${percent(ninthDecile)}`);
}
