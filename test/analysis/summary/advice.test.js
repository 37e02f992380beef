// "Which table should I use?"
import { expect, test } from 'vitest';
import { advise, computeWorkloadShares, MIXES } from '../../../src/analysis/summary/advice.ts';
import { packagePath } from '../../../src/common/node/paths.ts';
import { readResult } from '../../../src/results/file.ts';
import { planBuiltIn } from '../../support/plans.js';
import { makeCase, makeResult, steady } from '../../support/results.js';

const example = readResult(packagePath('test', 'fixtures', 'default-run'));
const ask = (result, entries, mix, shown) => advise(result, { entries, keyType: 'u32', keys: 'uniform', mix }, shown);

test('deletes among other operations are answered at a steady size', () => {
  expect(computeWorkloadShares({ insert: 50, delete: 50 })).toEqual({ churn: 1 });
  expect(computeWorkloadShares({ hit: 40, miss: 10, insert: 30, delete: 20 }, true)).toEqual({
    hit: 0.3,
    aged: 0.2,
    insert: 0.1,
    churn: 0.4,
  });
  expect(computeWorkloadShares({ hit: 1, miss: 1 }, true)).toEqual({ hit: 0.5, miss: 0.5 });
  const times = { insert: [5, 6], delete: [5, 6], churn: [14, 10] };
  const cases = Object.entries(times).flatMap(([workload, ns]) =>
    ['quadratic', 'cuckoo'].map((table, index) => makeCase(steady(ns[index]), { table, workload })),
  );
  expect(ask(makeResult(cases), 500, MIXES['delete-heavy']).rows[0].label).toBe('cuckoo');
});

test('the answer never comes from a load that only tests the limits', () => {
  const { work, rows } = ask(example, 300_000, { hit: 1 });
  expect(work.load).toBe(0.45);
  expect(rows.map(({ label }) => label)).toContain('cuckoo');
});

test("a hidden table is called hidden, and changes no other's figures", () => {
  const all = ask(example, 30_000, MIXES['mostly hits']);
  const last = all.rows.at(-1).label;
  const shown = example.cases.filter(({ table }) => table !== last);
  const some = ask(example, 30_000, MIXES['mostly hits'], shown);
  expect(some).toMatchObject({ hidden: [last], rows: all.rows.slice(0, -1) });
  expect(ask(example, 30_000, MIXES['mostly hits'], [])).toMatchObject({ rows: [], unmeasured: [] });
});

test('the default run measures what every preset needs, at 30k keys and at a million', async () => {
  const plan = await planBuiltIn({ suites: [], flags: { cacheSizes: [2 ** 23] }, config: {} });
  const result = makeResult(
    plan.cases.flatMap((planned) => (planned.source ? makeCase(steady(10), planned.case) : [])),
  );
  for (const entries of [30_000, 1e6])
    for (const mix of Object.values(MIXES))
      expect(ask(result, entries, mix).rows.map(({ label }) => label)).toEqual(
        expect.arrayContaining(['linear', 'quadratic', 'double', 'cuckoo', 'tuned']),
      );
  const between = ask(result, 300_000, MIXES['mostly misses']).rows.map(({ label }) => label);
  expect(between.toSorted()).toEqual(['cuckoo', 'cuckoo-branchless', 'double', 'linear', 'quadratic']);
});
