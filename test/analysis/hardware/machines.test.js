import { expect, test } from 'vitest';
import { hardwareRows } from '../../../src/analysis/hardware/hardware-rows.ts';
import { commonCases, speedRatio } from '../../../src/analysis/hardware/speed-ratio.ts';
import { range } from '../../../src/common/collections.ts';
import { Random } from '../../../src/common/random.ts';
import { KiB, MiB } from '../../../src/common/units.ts';
import { makeCase, makeResult, noisy, steady } from '../../support/results.js';
import { describeMachines as said } from '../../support/wording.js';

const machineOf = (cpu, sizes) => ({
  cpu,
  caches: sizes.map(([reportedBytes, measuredBytes], index) => ({ level: index + 1, reportedBytes, measuredBytes })),
});

test.each(['Old', 'New'])('reported sizes are set against reported ones, also on a processor named %s', (cpu) => {
  const results = [
    machineOf('Old', [
      [32 * KiB, 14 * KiB],
      [MiB, 400 * KiB],
      [16 * MiB, 5 * MiB],
    ]),
    machineOf(cpu, [
      [32 * KiB, 33 * KiB],
      [MiB, MiB],
      [32 * MiB, 4 * MiB],
    ]),
  ].map((machine) => makeResult([makeCase(steady(10))], { machine }));
  expect(said(...results)).toMatch(
    /differ in the size of L3\. L3 is 16 MiB on A and 32 MiB on B\..*one core got 5 MiB on A and 4 MiB on B/,
  );
  const marked = hardwareRows(results.map(({ machine }) => machine)).filter(({ ratios }) => ratios[1]?.differs);
  expect(marked.map(({ size }) => size)).toEqual([{ level: 3, basis: 'reported' }]);
});

test('where one machine reports nothing, measured sizes are set against measured ones', () => {
  const results = [machineOf('Old', [[32 * KiB, 30 * KiB]]), machineOf('New', [[null, 128 * KiB]])].map((machine) =>
    makeResult([makeCase(steady(10))], { machine }),
  );
  expect(said(...results)).toContain('L1 measures 30 KiB on A and 128 KiB on B');
});

test('every group is counted once', () => {
  const run = (times) =>
    makeResult(
      times.flatMap((ns, index) => [
        makeCase(steady(10), { slots: 2 ** index }),
        makeCase(steady(ns), { slots: 2 ** index, table: 'cuckoo' }),
      ]),
    );
  expect(said(run([20, 20, 20, 20]), run([5, 20, 20, 10]))).toMatch(
    /changes in 1 of 3 comparisons.*in 1 more, a run shows no winner/,
  );
});

test('the interval of the overall ratio covers the truth when whole rounds are slow together', () => {
  const random = new Random(1, 'machines');
  const empty = makeResult([]);
  const run = (ns) => {
    const rounds = range(8).map(() => noisy(random, ns, 0.05));
    const timed = (slots) =>
      makeCase(
        rounds.map((round) => noisy(random, round)),
        { slots },
      );
    return { ...empty, cases: range(12).map((power) => timed(2 ** power)) };
  };
  const ratios = range(400).map(() => speedRatio(commonCases(run(10), run(5))));
  expect(ratios.filter(({ low, high }) => low <= 0.5 && high >= 0.5).length).toBeGreaterThanOrEqual(375);
  expect(ratios.every(({ high }) => high < 1)).toBe(true);
});

test('one round gives no interval', () =>
  expect(said(makeResult([makeCase([10])]), makeResult([makeCase([5])]))).toContain('too few rounds for an interval'));

test('a faster table that only some runs timed is named beside the winner of the rest', () => {
  const run = (times) => makeResult(Object.entries(times).map(([table, ns]) => makeCase(steady(ns), { table })));
  expect(said(run({ linear: 10, cuckoo: 20 }), run({ linear: 20, cuckoo: 9, tuned: 5 }))).toContain(
    'linear on A, and cuckoo (tuned, which not every run timed, is 1.80x faster) on B',
  );
});

test('runs that took other keys from one file are not called faster or slower', () => {
  const withKeys = (keysDigest, ns) => ({
    ...makeResult([makeCase(steady(ns), { keys: 'p.csv' })]),
    keyFiles: [{ name: 'p.csv', keyType: 'u32', keysDigest }],
  });
  const first = withKeys('x,y', 10);
  const second = withKeys('y,z', 20);
  expect(said(first, second)).toMatch(/took other keys from p\.csv, so their times are not compared/);
  expect(said(first, { ...second, keyFiles: first.keyFiles })).toMatch(/2\.0x slower/);
});

function sweepOn(machine, slowness) {
  const cases = ['linear', 'double', 'cuckoo'].flatMap((table) =>
    [8, 9, 10, 11, 20, 21, 22, 23].map((power) => {
      const item = { table, slots: 2 ** power, bytes: 8 * 2 ** power };
      return makeCase(steady(10 * slowness(item)), item);
    }),
  );
  return makeResult(cases, { machine });
}

test('two hosts of one kind may differ in their hardware', () => {
  const [first, second] = [1, 1.4].map((ratio) =>
    sweepOn({ host: `node${ratio}`, memoryLatencyNs: 100 * ratio }, () => ratio),
  );
  expect(said(first, second)).toMatch(/1\.40x slower than A\..*memory latency: 100 ns → 140 ns.*faulty memory module/);
  expect(said(first, second)).not.toContain('not hardware');
});

test('only a difference that follows the size is put down to where a table is', () => {
  const against = (slowness) =>
    said(
      sweepOn(machineOf('Old', [[32 * KiB, 32 * KiB]]), () => 1),
      sweepOn(machineOf('New', [[32 * KiB, 32 * KiB]]), slowness),
    );
  const oneTable = against(({ table }) => (table === 'cuckoo' ? 2 : 1));
  expect(oneTable).toMatch(/^On B, cuckoo is 2\.0x slower.*at every size\. The other tables are about as fast/);
  expect(oneTable).not.toContain('where a table is');
  expect(against(() => 2)).not.toContain('where a table is');
  expect(against(({ bytes }) => (bytes > MiB ? 2 : 1))).toContain('2.0x slower where a table is in memory on both');
});
