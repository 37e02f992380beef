import { expect, test } from 'vitest';
import { explainCases } from '../../../src/analysis/model/explanations.ts';
import { estimateMispredicts } from '../../../src/analysis/model/mispredicts.ts';
import { summariseErrors } from '../../../src/analysis/model/model.ts';
import { expectedProbes } from '../../../src/analysis/model/textbook.ts';
import { packagePath } from '../../../src/common/node/paths.ts';
import { readResult } from '../../../src/results/file.ts';
import { describeMachines, reasonFor } from '../../support/wording.js';

const stored = readResult(packagePath('test', 'fixtures', 'default-run'));
const example = { ...stored, cases: stored.cases.map((item) => ({ ...item, controls: undefined })) };
const explain = (result, id) => [...explainCases(result).values()].find(({ item }) => item.id === id);
const slowed = (result, isSlowed, factor) => ({
  ...result,
  cases: result.cases.map((item) =>
    item.nsPerOp && isSlowed(item)
      ? {
          ...item,
          rounds: item.rounds.map((ns) => factor * ns),
          nsPerOp: { ...item.nsPerOp, median: factor * item.nsPerOp.median },
        }
      : item,
  ),
});
const share = (id, part) => explain(example, id).parts[part] / explain(example, id).modelNs;

test('a search that always takes the same steps is never guessed wrongly, and a coin is half the time', () => {
  expect(estimateMispredicts([0, 0, 100])).toBe(0);
  expect(estimateMispredicts([0, 50, 50])).toBe(0.5);
});

test("a case's own time is not in its model, and a model that does not fit gives no reason", () => {
  const id = 'linear/mix/u32/uniform/miss/2^18/0.45';
  const other = 'cuckoo/mix/u32/uniform/miss/2^18/0.45';
  const changed = slowed(example, (item) => item.id === id, 3);
  expect(explain(changed, id).modelNs).toBeCloseTo(explain(example, id).modelNs, 4);
  expect(explain(changed, id).fits).toBe(false);
  const reason = (result) => reasonFor(result, explain(result, other).item, explain(result, id).item);
  expect(reason(example)).toMatch(/It mispredicts no branches and linear [\d.]+ \(simulated\), so by the model/);
  expect(reason(changed)).toContain('Add --explain to measure the reason');
});

test('the causes come out as they are known to be', () => {
  expect(share('linear/mix/u32/uniform/chain/2^22/0.45', 'memory')).toBeGreaterThan(0.8);
  expect(share('linear/mix/u32/uniform/miss/2^16/0.45', 'branches')).toBeGreaterThan(0.5);
  expect(share('cuckoo/mix/u32/uniform/miss/2^16/0.45', 'branches')).toBeLessThan(0.01);
});

test('a result of the first release is explained too', () => {
  const explained = [...explainCases(readResult(packagePath('test', 'fixtures', 'formats', '1'))).values()];
  expect(explained.length).toBeGreaterThan(3);
  expect(summariseErrors(explained).median).toBeLessThan(0.3);
});

test('hosts of one kind may differ by a faulty part, and hosts of two kinds by their caches', () => {
  const withCache = (level, bytes, more) => ({
    ...slowed(example, () => true, 0.8),
    machine: {
      ...example.machine,
      ...more,
      caches: example.machine.caches.map((cache) =>
        cache.level === level
          ? { ...cache, measuredBytes: bytes, measurements: [], ...(level < 3 && { reportedBytes: bytes }) }
          : cache,
      ),
    },
  });
  const said = (other) => describeMachines(example, other);
  expect(said(withCache(3, 2 ** 21))).toMatch(
    /same kind of machine.*\n.*1\.25x faster.*faulty memory module.*another day can differ/,
  );
  expect(said(withCache(3, 2 ** 21, { node: '99' }))).toMatch(/other things, such as Node/);
  const oneRound = example.cases.map((item) => ({ ...item, rounds: item.rounds.slice(0, 1), roundIds: [0] }));
  expect(said({ ...example, cases: oneRound })).toContain('The winners cannot be compared');
  const another = withCache(2, 2 ** 22, { cpu: 'Another' });
  expect(said(another)).toMatch(/differ in the size of L2\..* 4 MiB on B.*\n.*1\.25x faster.*same at every size/);
  const { cases } = slowed(example, ({ bytes }) => bytes > 2 ** 20 && bytes <= 2 ** 22, 0.6);
  expect(said({ ...another, cases })).toMatch(/1\.67x faster where a table is in L3.*By the model/);
});

test('two probes are predicted for a lookup that reads both slots, and not for an insert, which may evict', () => {
  const predicted = (workload) => expectedProbes('cuckoo-branchless', workload, 0.45, 1024);
  expect(['hit', 'miss', 'insert'].map(predicted)).toEqual([2, 2, null]);
});
