import { expect, test } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { measureSpread } from '../../../src/workloads/studies/hash-spreads.ts';
import { openLab } from '../../../src/workloads/studies/lab.ts';
import { experiment, THEOREMS } from '../../../src/workloads/studies/theory/index.ts';
import { workspace } from '../../support/tables.js';

const lab = openLab(workspace, 2);
const theorem = (id) => THEOREMS.find((each) => each.id === id);

test.each(THEOREMS)('$id holds', (each) => {
  const { checks, holds } = experiment(each, lab);
  expect(checks.filter((check) => !check.holds)).toEqual([]);
  expect(holds).toBe(true);
});

test.each([
  ['birthday', 'identity'],
  ['universality', 'identity'],
  ['independence', 'polynomial-2'],
  ['tabulation', 'mix'],
  ['fourth-moment', 'multiply-shift'],
])('%s fails with %s in place of its family', (id, hash) => {
  expect(experiment(theorem(id), { ...lab, family: () => lab.family(hash) }).holds).toBe(false);
});

const failing = (id, changes) =>
  experiment(theorem(id), { ...lab, ...changes }).checks.filter(({ holds }) => !holds).length;
const inPlaceOf = (names, other) => ({
  table: (name, ...rest) => lab.table(names.includes(name) ? other : name, ...rest),
});

test('probe-counts fails when double hashing clusters', () => {
  expect(failing('probe-counts', inPlaceOf(['double'], 'linear'))).toBe(6);
});

test('run-length fails when the hash keeps dense keys together', () => {
  expect(failing('run-length', { table: (name, _, slots) => lab.table(name, 'identity', slots) })).toBeGreaterThan(0);
});

test('cuckoo-insert fails on a table that probes on', () => {
  expect(failing('cuckoo-insert', inPlaceOf(['cuckoo'], 'linear'))).toBeGreaterThan(1);
});

test.each(['perfect-square', 'fks'])('%s fails with a family that is not universal', (id) => {
  const changes = {
    table: (name, _, slots) => lab.table(name, 'identity', slots),
    // Multiples of any number of slots that 64 keys may get.
    keys: (_, count) =>
      count > 64
        ? lab.keys('strided', count)
        : { block: lab.block(range(count).map((index) => (index + 1) * 4096 * 65 * 63)), from: 0, count },
  };
  expect(failing(id, changes)).toBeGreaterThan(0);
});

test('rabin-karp fails with a smaller prime than it claims', () => {
  const tools = { ...lab.tools, searchBytesModulo: (job) => lab.tools.searchBytesModulo(job, 7) };
  expect(failing('rabin-karp', { tools })).toBeGreaterThan(0);
});

test('weak-hash fails on a family without a heavy tail', () => {
  const table = (name, _, slots) => lab.table(name, 'identity', slots);
  expect(experiment(theorem('weak-hash'), { ...lab, table }).holds).toBe(false);
});

test('a pathological pair ends, and is reported as such', () => {
  const spread = measureSpread(lab, {
    table: 'linear',
    hash: 'identity',
    keys: 'strided',
    slots: 2 ** 12,
    load: 0.45,
    seeds: 2,
  });
  expect(spread).toMatchObject({ pathological: 2, median: null, worst: null });
});
