import { expect, test } from 'vitest';
import { advise } from '../../../src/analysis/summary/advice.ts';
import { buildStanding } from '../../../src/analysis/summary/standing.ts';
import { packagePath } from '../../../src/common/node/paths.ts';
import { Random } from '../../../src/common/random.ts';
import { readResult } from '../../../src/results/file.ts';
import { makeCase, makeResult, noisy, steady } from '../../support/results.js';
import { findings } from '../../support/wording.js';

const random = new Random(1, 'comparisons');
/** The machine's speed in nine rounds, which every table meets alike. */
const MACHINE = [1, 1.3, 0.9, 1.5, 1.1, 0.8, 1.25, 1.05, 1.4];
const wandering = (ns) => MACHINE.map((slowdown) => noisy(random, ns * slowdown, 0.005));

test('findings lead with the largest win, and a flip needs two decided wins', () => {
  const pair = (ns, slots) => [
    makeCase(wandering(10), { slots, entries: slots / 2 }),
    makeCase(wandering(ns), { slots, entries: slots / 2, table: 'cuckoo' }),
  ];
  expect(findings(makeResult(pair(10.05, 1024)))).toEqual(['linear and cuckoo are the same to within 5%.']);
  expect(findings(makeResult([...pair(12, 1024), ...pair(4, 4096)]))).toEqual([
    expect.stringMatching(
      /^With 2,048 u32 keys, cuckoo finds keys 2\.5x faster than linear\..*load 0\.5; 2\.\dx to 2\.\dx\)$/,
    ),
    expect.stringMatching(/^With 512 u32 keys, linear finds keys 1\.\d\dx/),
    expect.stringMatching(
      /^cuckoo overtakes linear between 512 and 2,048 keys\. linear finds keys .* but is 2\.5x slower/,
    ),
  ]);
  expect(findings(makeResult([...pair(10.05, 1024), ...pair(8, 4096)])).join()).not.toMatch(/overtakes/);
});

test('a standing has a column for each workload that ran, even one that only rare tables did', () => {
  const example = readResult(packagePath('test', 'fixtures', 'default-run'));
  const rare = makeResult(['a', 'b'].map((table) => makeCase(steady(1), { table, workload: 'rare' }))).cases;
  const result = { ...example, cases: [...example.cases, ...rare] };
  expect(buildStanding(result).columns.map(({ work }) => work.workload)).toEqual([
    ...new Set(result.cases.map((item) => item.workload)),
  ]);
});

test('advice follows the mix of operations, and admits what was not measured', () => {
  const times = { linear: { hit: 10, miss: 30 }, cuckoo: { hit: 14, miss: 10 } };
  const result = makeResult(
    Object.entries(times).flatMap(([table, own]) =>
      Object.entries(own).map(([workload, ns]) => makeCase(wandering(ns), { table, workload })),
    ),
  );
  const ask = (mix, entries = 600) => advise(result, { entries, keyType: 'u32', keys: 'uniform', mix });
  expect(ask({ hit: 10, miss: 90 }).rows).toMatchObject([
    { label: 'cuckoo', bytesPerEntry: 16 },
    { label: 'linear', ratio: { verdict: 'slower', ratio: expect.closeTo(28 / 10.4, 1) } },
  ]);
  expect(ask({ hit: 99, miss: 1 }).rows[0].label).toBe('linear');
  expect(ask({ hit: 1, insert: 1 })).toMatchObject({ rows: [], unmeasured: ['insert'] });
  expect(ask({ miss: 1 }, 1e6)).toMatchObject({
    rows: [],
    command: expect.stringContaining('--workload miss --key-type u32 --keys uniform --slots 2^21'),
  });
});
