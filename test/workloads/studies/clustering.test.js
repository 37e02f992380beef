import { expect, test } from 'vitest';
import { longestRun } from '../../../src/analysis/model/longest-run.ts';
import { clustering } from '../../../src/workloads/studies/clustering.ts';
import { workspace } from '../../support/tables.js';

const { slotStrips, placements } = clustering({ workspace, seed: 3 });
const strip = (name) => slotStrips.find(({ table }) => table === name);

test('a strip has every key in a slot of its own', () => {
  for (const { probes, load } of slotStrips) {
    expect(probes).toHaveLength(256);
    expect(probes.filter(Boolean)).toHaveLength(Math.floor(256 * load));
  }
});

test('a key that linear probing finds at probe n has n - 1 full slots before it', () => {
  const { probes } = strip('linear');
  for (const [slot, count] of probes.entries())
    for (let back = 1; back < count; back++) expect(probes.at(slot - back)).toBeGreaterThan(0);
  expect(longestRun(strip('linear')).length).toBeGreaterThan(1.5 * longestRun(strip('double')).length);
});

test("cuckoo's strip is its first array and then its second", () => {
  const { probes } = strip('cuckoo');
  expect(new Set(probes.slice(0, 128))).toEqual(new Set([0, 1]));
  expect(new Set(probes.slice(128))).toEqual(new Set([0, 2]));
});

test('a large cuckoo table fails near load one half', () => {
  const failed = (load) => placements.findLast((row) => row.load === load).failed;
  expect(failed(0.35)).toBe(0);
  expect(failed(0.58)).toBe(40);
});

test('a run of full slots may wrap round the end', () => {
  expect(longestRun({ probes: [1, 1, 0, 1, 1, 1, 0, 1, 2] })).toEqual({ start: 7, length: 4 });
});
