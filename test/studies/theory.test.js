import { expect, test } from 'vitest';
import { spreadOf } from '../../src/studies/hash-spreads.ts';
import { openLab } from '../../src/studies/lab.ts';
import { experiment, THEOREMS } from '../../src/studies/theory/index.ts';
import { workspace } from '../support/tables.js';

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

test('weak-hash fails on a family without a heavy tail', () => {
  const table = (name, _, slots) => lab.table(name, 'identity', slots);
  expect(experiment(theorem('weak-hash'), { ...lab, table }).holds).toBe(false);
});

test('a pathological pair ends, and is reported as such', () => {
  const spread = spreadOf(lab, {
    table: 'linear',
    hash: 'identity',
    keys: 'strided',
    slots: 2 ** 12,
    load: 0.45,
    seeds: 2,
  });
  expect(spread).toMatchObject({ pathological: 2, median: null, worst: null });
});
