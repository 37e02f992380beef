// An estimate from too few rounds has no interval in any text, and keeps its released fields in JSON and CSV.
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { buildHistory } from '../../../src/analysis/history/history.ts';
import { hasInterval } from '../../../src/analysis/statistics/estimate.ts';
import { named } from '../../../src/common/names.ts';
import { packagePath } from '../../../src/common/node/paths.ts';
import { EXPORTS } from '../../../src/report/exports/registry.ts';
import { trust } from '../../../src/report/wording/trust.ts';
import { readResult } from '../../../src/results/file.ts';
import { scratch } from '../../support/command.js';
import { makeCase, makeResult } from '../../support/results.js';
import { findings } from '../../support/wording.js';

/** Each of its cases has two rounds, and four have controls. */
const TWO_ROUNDS = packagePath('test', 'fixtures', 'formats', '1', 'result-0.3.0.json');
const twoRounds = readResult(TWO_ROUNDS);
const exported = (format) => named('format', format, EXPORTS).write(twoRounds);
const RANGE = /\d to \d|±/;

test('an interval takes six rounds', () => {
  expect(hasInterval(5)).toBe(false);
  expect(hasInterval(6)).toBe(true);
});

test("the terminal's tables give no interval of a time or of its parts", async () => {
  const { stdout } = await scratch().hashbench('show', TWO_ROUNDS, '--details');
  expect(stdout).toContain('ns spent on');
  expect(stdout).toContain('no time has one');
  expect(stdout).not.toMatch(RANGE);
});

test('Markdown gives no interval', () => {
  expect(exported('markdown')).toContain('| interval |');
  expect(exported('markdown')).not.toMatch(RANGE);
});

test("a finding about one case's time gives an interval only from six rounds up", () => {
  const findingOf = (rounds) => findings(makeResult([makeCase(rounds)])).join();
  expect(findingOf([10, 11, 12, 13, 14])).not.toMatch(RANGE);
  expect(findingOf([10, 11, 12, 13, 14, 15])).toContain('10 to 15 ns');
});

test("the trackers' formats leave the range out", () => {
  const [{ id, nsPerOp }] = twoRounds.cases;
  expect(JSON.parse(exported('bmf'))[id]).toEqual({ latency: { value: nsPerOp.median } });
  expect(Object.keys(JSON.parse(exported('github'))[0])).toEqual(['name', 'unit', 'value', 'extra']);
});

test('CSV and JSON keep both ends, beside the number of rounds', async () => {
  const [{ nsPerOp }] = twoRounds.cases;
  const [row] = Papa.parse(exported('csv'), { header: true, dynamicTyping: true }).data;
  expect(row).toMatchObject({ nsPerOpLow: nsPerOp.low, nsPerOpHigh: nsPerOp.high, rounds: 2 });

  const [series] = buildHistory([twoRounds], 0.05).machines;
  expect(series.cases[0]).toMatchObject({ low: [expect.any(Number)], high: [expect.any(Number)], rounds: [2] });

  const { data } = await scratch().json('show', TWO_ROUNDS);
  expect(data.explanations.find(({ by }) => by === 'controls')).toMatchObject({
    intervals: { work: { low: expect.any(Number), high: expect.any(Number) } },
    rounds: 2,
  });
});

test("a run's typical interval is that of the cases which have one, and the others are counted", () => {
  const wide = makeCase([8, 9, 10, 10, 11, 12]);
  const single = ['double', 'cuckoo'].map((table) => makeCase([302], { table }));
  expect(trust(makeResult([wide, ...single]))).toContain('±20%. That leaves out 2 cases with no interval');
  expect(trust(makeResult([wide]))).toMatch(/interval is ±20%\.$/);
  expect(trust(readResult(packagePath('test', 'fixtures', 'default-run')))).toContain(
    'leaves out 17 cases with no interval',
  );
});
