// A run opens with what it varies.
import { expect, test } from 'vitest';
import { buildOverview } from '../../../src/analysis/summary/overview.ts';
import { describeAnswersAndFindings, describeQuestion } from '../../../src/report/wording/answers.ts';
import { describeVerdicts } from '../../../src/report/wording/words.ts';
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
