// The speed of the kernels against C, as paired ratios. A part takes a few minutes.
// Usage: npx jiti scripts/trials/speed-trials.ts [twins] [tight] [peers] [ceiling] [javascript]
// --workload narrows `twins`, and --in-cache leaves the large tables out of `tight`.

import { parseArgs } from 'node:util';
import { allPairs, compareAllPairs } from '../../src/analysis/statistics/comparisons.ts';
import { geometricMean } from '../../src/analysis/statistics/estimate.ts';
import { groupBy } from '../../src/common/collections.ts';
import { named } from '../../src/common/names.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { isMeasured, workKey } from '../../src/results/cases.ts';
import type { MeasuredCase, Result } from '../../src/results/schema.ts';
import { hashbench, write } from './trials.ts';

const SCHEMES = ['linear', 'quadratic', 'double', 'cuckoo', 'cuckoo-branchless'];
const TWINS = SCHEMES.flatMap((scheme) => [scheme, `c-${scheme}`]);
const WORKLOADS = 'hit,miss,hit-or-miss,zipf,chain,mixed,aged,insert,grow,delete,churn,iterate,copy';

const { values, positionals } = parseArgs({
  options: { workload: { type: 'string', default: WORKLOADS }, 'in-cache': { type: 'boolean' } },
  allowPositionals: true,
});

interface TimeRatio {
  item: MeasuredCase;
  ratio: number;
}

const run = (flags: Record<string, unknown>, ...suites: string[]): Result =>
  hashbench<Result>(
    'run',
    '--no-explain',
    ...suites,
    ...Object.entries(flags).flatMap(([flag, value]) => [`--${flag}`, String(value)]),
  ).data;

/** Each case's time over that of the table which `baseOf` names for it, on the same work. */
function compareWithBase(results: Result[], baseOf: (table: string) => string | false): TimeRatio[] {
  return results.flatMap((result) => {
    const { pairs, ratio } = compareAllPairs(result);
    return pairs
      .flatMap((pair) => [pair, [pair[1], pair[0]] as const])
      .filter(([item, base]) => baseOf(item.table) === base.table)
      .map(([item, base]) => ({ item, ratio: ratio(item, base).ratio }));
  });
}

const formatMeanRatio = (matches: TimeRatio[]): string => geometricMean(matches.map(({ ratio }) => ratio)).toFixed(3);
const findWorst = (matches: TimeRatio[]): TimeRatio =>
  matches.reduce((worst, next) => (next.ratio > worst.ratio ? next : worst));
const formatSlots = ({ slots }: MeasuredCase): string => `2^${Math.log2(slots)}`;

function print(title: string, matches: TimeRatio[], ...columns: ((item: MeasuredCase) => string)[]): void {
  const { item, ratio } = findWorst(matches);
  const worst = `${ratio.toFixed(2)} (${item.table}, ${item.keyType}, ${item.workload}, ${formatSlots(item)})`;
  console.log(`${title}: ${formatMeanRatio(matches)} over ${matches.length} cases, worst ${worst}`);
  for (const columnOf of columns) {
    const cells = [...groupBy(matches, (match) => columnOf(match.item))].map(
      ([name, own]) => `${name} ${formatMeanRatio(own)} (${findWorst(own).ratio.toFixed(2)})`,
    );
    console.log(`  ${cells.join(', ')}`);
  }
}

const tableName = ({ table }: MeasuredCase): string => table;
const byWorkload = ({ workload }: MeasuredCase): string => workload;

/** Of the pairs of schemes that have a winner as kernels, those whose twins have the other one. */
function printVerdicts(results: Result[]): void {
  const decided = results.flatMap((result) => {
    const { ratio } = compareAllPairs(result);
    return [...groupBy(result.cases.filter(isMeasured), (item) => workKey(item)).values()].flatMap((cases) =>
      allPairs(cases.filter(({ table }) => SCHEMES.includes(table))).flatMap(([item, base]) => {
        const twin = cases.find(({ table }) => table === `c-${item.table}`);
        const baseTwin = cases.find(({ table }) => table === `c-${base.table}`);
        const asKernels = ratio(item, base);
        if (!twin || !baseTwin || !['faster', 'slower'].includes(asKernels.verdict)) return [];
        return { item, base, asKernels, asTwins: ratio(twin, baseTwin) };
      }),
    );
  });
  const reversed = decided.filter(({ asKernels, asTwins }) => asKernels.ratio > 1 !== asTwins.ratio > 1);
  const opposite = reversed.filter(({ asTwins }) => ['faster', 'slower'].includes(asTwins.verdict));
  console.log(`pairs with opposite verdicts as kernels and as twins: ${opposite.length} of ${decided.length}`);
  for (const { item, base, asKernels, asTwins } of reversed) {
    const ratios = `${asKernels.ratio.toFixed(2)} as kernels, ${asTwins.ratio.toFixed(2)} (${asTwins.verdict}) as twins`;
    console.log(`  ${item.table} over ${base.table}, ${item.workload}, ${formatSlots(item)}: ${ratios}`);
  }
}

function twins(): void {
  const results = ['2^12', '2^16'].map((slots) => run({ table: TWINS, workload: values.workload, slots, rounds: 8 }));
  const matches = compareWithBase(results, (table) => `c-${table}`);
  print('kernels over their twins', matches, tableName, byWorkload);
  printVerdicts(results);
}

/** For each scheme and each work, the time of its fastest kernel over that of its fastest C, whether that is a twin or a tight loop. */
function compareBestForms(results: Result[]): TimeRatio[] {
  const schemeOf = (table: string): string => table.replace(/^(c|tight)-|-branchless$/g, '');
  const fastest = (cases: MeasuredCase[]): MeasuredCase =>
    cases.reduce((best, next) => (next.nsPerOp.median < best.nsPerOp.median ? next : best));
  return results.flatMap((result) => {
    const { ratio } = compareAllPairs(result);
    const races = groupBy(result.cases.filter(isMeasured), (item) => `${schemeOf(item.table)} ${workKey(item)}`);
    return [...races.values()].flatMap((cases) => {
      const kernels = cases.filter(({ table }) => SCHEMES.includes(table));
      const inC = cases.filter((item) => !kernels.includes(item));
      if (kernels.length === 0 || inC.length === 0) return [];
      const item = fastest(kernels);
      return { item: { ...item, table: schemeOf(item.table) }, ratio: ratio(item, fastest(inC)).ratio };
    });
  });
}

function tight(): void {
  const include = `#include "${packagePath('scripts', 'trials', 'tight.c')}"\n`;
  const files = SCHEMES.map((scheme) =>
    write(`tight-${scheme}.c`, `#define SCHEME "${packagePath('native', 'peers', `${scheme}.c`)}"\n${include}`),
  );
  const results = [
    { slots: '2^12,2^16', load: '0.45,0.85', rounds: 8 },
    { slots: '2^20', load: '0.45,0.85', rounds: 6 },
    { slots: '2^23', load: '0.45', rounds: 6 },
  ]
    .slice(0, values['in-cache'] ? 1 : undefined)
    .map((size) => run({ table: [...TWINS, ...files], workload: 'hit,miss', ...size }));
  print('each scheme at its best over its best C', compareBestForms(results), tableName, byWorkload, formatSlots);
  const kernels = compareWithBase(results, (table) => `tight-${table}`);
  print('kernels over tight C', kernels, tableName, byWorkload, formatSlots);
  const inC = compareWithBase(results, (table) => table.startsWith('c-') && `tight-${table.slice(2)}`);
  print('twins over tight C', inC, tableName, byWorkload, formatSlots);
}

function peers(): void {
  const results = ['2^12', '2^16', '2^20'].flatMap((slots) =>
    ['u32', 'u64'].map((keyType) =>
      run({ table: 'tuned,c-tuned,boost', slots, 'key-type': keyType, rounds: 4 }, 'native'),
    ),
  );
  for (const name of ['tuned', 'c-tuned']) {
    const matches = compareWithBase(results, (table) => table === name && 'boost');
    const chains = matches.filter(({ item }) => item.workload === 'chain');
    const others = matches.filter((match) => !chains.includes(match));
    print(`${name} over boost`, others, formatSlots, byWorkload, (item) => `${item.keyType} ${item.workload}`);
    print(`${name} over boost, chain`, chains, formatSlots, (item) => item.keyType);
  }
}

function ceiling(): void {
  const table = ['c-tuned', packagePath('scripts', 'trials', 'ceiling.c')];
  const result = run({ table, workload: 'hit,miss', slots: '2^13,2^16,2^20,2^23', load: 0.55, rounds: 8 });
  const matches = compareWithBase([result], (name) => name === 'c-tuned' && 'ceiling');
  print('c-tuned over the plain ceiling', matches, byWorkload, formatSlots);
}

function javascript(): void {
  const flags = { table: 'js-map,js-tuned,tuned', workload: 'hit,miss,insert', slots: '2^16', rounds: 6 };
  const results = [run({ ...flags, 'key-type': 'u32,string', 'fresh-keys': 'no,yes' })];
  for (const name of ['js-tuned', 'tuned']) {
    const matches = compareWithBase(results, (table) => table === name && 'js-map');
    print(
      `${name} over js-map`,
      matches,
      (item) => `${item.freshKeys ? 'fresh ' : ''}${item.keyType} ${item.workload}`,
    );
  }
}

const PARTS = [twins, tight, peers, ceiling, javascript];
const chosen = positionals.map((name) => named('part', name, PARTS));
for (const part of chosen.length > 0 ? chosen : PARTS) part();
