// A run opens with what it varies.
import { expect, test } from 'vitest';
import { buildOverview } from '../../../src/analysis/summary/overview.ts';
import { describeAnswersAndFindings, describeQuestion } from '../../../src/report/wording/answers.ts';
import { describeVerdicts } from '../../../src/report/wording/words.ts';
import { compareResults } from '../../support/gate.js';
import { makeCase, makeResult, steady } from '../../support/results.js';

const pair = (ns, fields) =>
  ['linear', 'cuckoo'].map((table, index) => makeCase(steady(ns[index]), { table, ...fields }));

test.each([
  [{ pressure: 2 ** 25 }, 'cache pressure', 'Under 32 MiB of cache pressure', 'without cache pressure'],
  [{ freshMemory: true }, 'fresh memory', 'In fresh memory', 'in reused memory'],
  [{ keyType: 'string' }, 'the type of key', 'With string keys', 'with u32 keys'],
])('a run that varies %j says what that changes', (setting, name, opening, base) => {
  const result = makeResult([...pair([10, 20]), ...pair([30, 40], setting)]);
  expect(describeQuestion(buildOverview(result), result)).toContain(`the effect of ${name}`);
  expect(describeAnswersAndFindings(result)[0].headline).toBe(
    `${opening}, a hit takes 2.0x to 3.0x as long as ${base}.`,
  );
});

test('the effect of one setting names the values of the others', () => {
  const result = makeResult([
    ...pair([10, 20]),
    ...pair([30, 40], { freshMemory: true }),
    ...pair([50, 60], { pressure: 2 ** 25 }),
    ...pair([50, 60], { freshMemory: true, pressure: 2 ** 25 }),
  ]);
  expect(describeAnswersAndFindings(result).map(({ headline }) => headline)).toEqual(
    expect.arrayContaining([
      'In fresh memory, a hit takes 2.0x to 3.0x as long as in reused memory, both without cache pressure.',
      'With 512 u32 keys, in reused memory, without cache pressure, linear finds keys fastest.',
    ]),
  );
});

test('a run over threads says how the tables scale', () => {
  const result = makeResult([
    ...pair([10, 20], { concurrent: true }),
    ...pair([5, 25], { concurrent: true, threads: 2 }),
  ]);
  expect(describeAnswersAndFindings(result)[0]).toMatchObject({
    headline: 'On the workload hit, 2 threads get 0.80x to 2.0x as much done as 1.',
    detail: expect.stringContaining('linear goes from 100 to 200 and cuckoo goes from 50 to 40'),
  });
});

test("the gate's headline counts the inconclusive cases too", () => {
  const changes = ['same', 'inconclusive', 'inconclusive'].map((verdict) => ({ verdict }));
  expect(describeVerdicts(changes)).toBe('0 of 3 cases are slower. 1 is the same and 2 are inconclusive.');
});

test("the gate's headline gives the size of the worst slowdown", () => {
  const slower = (id, metric, ratio) => ({
    id,
    verdict: 'slower',
    metrics: [{ metric, verdict: 'slower', ratio, low: ratio - 0.1, high: ratio + 0.1 }],
  });
  expect(describeVerdicts([slower('a', 'time', 1.3), slower('b', 'time', 1.6)])).toBe(
    '2 of 2 cases are slower. The worst, b, takes 1.60x (1.50 to 1.70) as long.',
  );
  expect(describeVerdicts([slower('a', 'bytes', 2)])).toContain('a takes 2.0x the bytes.');
});

test('the gate remarks on a count only if it moved by half a percent', () => {
  const remark = (mean) => {
    const counted = (probes) => makeResult([makeCase(steady(10), { probes: { mean: probes, firstDraw: probes } })]);
    return compareResults([counted(1.4)], counted(mean)).changes[0].reason ?? '';
  };
  expect(remark(1.39998)).not.toContain('probes');
  expect(remark(1.386)).toContain('probes fell 1%');
});
