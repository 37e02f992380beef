// The effects of settings that took turns, from stored rounds.
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { listEffects } from '../../../src/analysis/statistics/effects.ts';
import { warningsAbout } from '../../../src/coordinator/warnings.ts';
import { toLatex } from '../../../src/report/exports/latex.ts';
import { describeEffects } from '../../../src/report/wording/effects.ts';
import { plainText } from '../../../src/report/wording/words.ts';
import { scratch } from '../../support/command.js';
import { makeCase, makeResult, steady } from '../../support/results.js';

/** The machine's speed swings threefold between rounds, which only a paired ratio sees through. */
const SPEEDS = [1, 3, 1.2, 2, 1.1, 2.5, 1.6, 1, 2.8];
const swinging = (ns, turn) => SPEEDS.map((speed, round) => speed * steady(ns)[(round + turn) % SPEEDS.length]);

/** `times` has each table's time in small pages, and in huge ones. */
function pagesRun(times, ofHuge = {}) {
  const cases = Object.entries(times).flatMap(([table, [small, huge]], index) => [
    makeCase(swinging(small, 2 * index), { table, pages: 'small' }),
    makeCase(swinging(huge, 2 * index + 1), { table, pages: 'huge', hugePageShare: 1, ...ofHuge }),
  ]);
  return makeResult(cases, { run: { pages: 'small,huge', varied: ['pages'] } });
}

const opening = (result) => describeEffects(result).map(plainText).join('\n');

test("show --json has each effect, against the setting's first value", async () => {
  const files = { 'result.json': pagesRun({ linear: [20, 10], double: [30, 30] }) };
  const { effects, comparisons } = (await scratch(files).json('show', 'result.json')).data;
  expect(effects).toMatchObject([
    {
      axis: 'pages',
      id: 'linear/mix/u32/uniform/hit/2^10/0.5/huge',
      against: 'linear/mix/u32/uniform/hit/2^10/0.5/small',
      ratio: expect.closeTo(0.5, 1),
      low: expect.closeTo(0.5, 1),
      high: expect.closeTo(0.5, 1),
      verdict: 'faster',
    },
    { id: expect.stringMatching(/^double/), verdict: 'same' },
  ]);
  expect(comparisons).toHaveLength(2);
});

test.each([
  ['copies', {}, { copies: 2 }],
  ['pressure', {}, { pressure: 2 ** 20 }],
  ['freshMemory', { workload: 'insert' }, { workload: 'insert', freshMemory: true }],
  ['grown', { grown: true }, {}],
  ['hash', { hash: 'tabulation' }, {}],
  ['load', {}, { load: 0.75, entries: 768 }],
])('%s has an effect on each table, and none between tables or sizes', (axis, first, second) => {
  const cases = [
    makeCase(swinging(10, 0), first),
    makeCase(swinging(20, 1), second),
    makeCase(swinging(50, 2), { ...second, table: 'double' }),
    makeCase(swinging(70, 3), { ...second, slots: 4096, entries: 2048 }),
  ];
  const effects = listEffects(makeResult(cases, { run: { varied: [axis] } }));
  expect(effects).toMatchObject([
    {
      axis,
      item: { id: cases[1].id },
      against: { id: cases[0].id },
      ratio: { ratio: expect.closeTo(2, 1), verdict: 'slower' },
    },
  ]);
});

test('the opening gives the effect on each table, and says whether the winner changes', () => {
  const kept = opening(pagesRun({ linear: [20, 10], double: [30, 30] }));
  expect(kept).toMatch(/^In huge pages, a hit is 2\.0x faster in linear and the same within 5% in double\./);
  expect(kept).toContain('That is from 31.9 to 16.1 ns and 47.6 to 48 ns.');
  expect(kept).toContain('The winner does not change with the page size. linear is fastest each way.');
  const changed = opening(pagesRun({ linear: [20, 20], double: [30, 10] }));
  expect(changed).toContain('The winner changes with the page size. In small pages, linear is fastest, but in huge');
});

test('an effect whose interval spans the threshold, but not 1, is given its direction', () => {
  expect(opening(pagesRun({ linear: [20, 19.1] }))).toMatch(
    /^In huge pages, a hit is faster, perhaps by under 5%, in linear\./,
  );
});

test('where the system gave no huge pages, no effect is claimed anywhere', () => {
  const result = pagesRun({ linear: [20, 20], double: [30, 10] }, { hugePageShare: 0 });
  for (const { ratio } of listEffects(result))
    expect(ratio).toMatchObject({ low: null, high: null, verdict: 'inconclusive' });
  expect(opening(result)).toBe('The system gave linear and double no huge pages, so their effect is not known.');
  expect(warningsAbout(result).join()).toContain('mostly small pages in 2 cases');
  expect(toLatex(result)).toMatch(/^double & [^&]+& [^&]+& +& +& no huge pages/m);
});

test('values that shared no round have no effect, and the run says so', () => {
  const result = pagesRun({ linear: [20, 10] }, { roundIds: SPEEDS.map((_, round) => 100 + round) });
  expect(listEffects(result)).toEqual([]);
  expect(warningsAbout(result).join()).toContain('The values of --pages did not all take turns');
});

test("LaTeX and the chart's CSV have the effects, with their intervals", async () => {
  const result = pagesRun({ linear: [20, 10], double: [30, 30] });
  expect(toLatex(result)).toMatch(
    /The effect of the page size: in huge pages.*\nlinear &.* 0\.50 & 0\.\d+--0\.5\d & faster/,
  );
  const { hashbench } = scratch({ 'result.json': result });
  const { stdout } = await hashbench('export', 'result.json', '--format', 'csv', '--chart', 'effects');
  const [linear] = Papa.parse(stdout.trim(), { header: true, dynamicTyping: true }).data;
  expect(linear).toMatchObject({
    against: result.cases[0].id,
    'ns per operation': expect.closeTo(16, 0),
    'ratio of times': expect.closeTo(0.5, 1),
    verdict: 'faster',
  });
});
