import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { EXPORTS } from '../../../src/report/exports/registry.ts';
import { shellWord } from '../../../src/results/reproduce.ts';
import { scratch } from '../../support/command.js';
import { makeCase, makeResult } from '../../support/results.js';

const NAME = '=1+1|<b>"it\'s"\n$(x) `y`';
const ROUNDS = [3, 1, 2, 2, 2, 2];
const good = makeCase(ROUNDS, { table: NAME });
const result = makeResult([good, makeCase([], { table: 'bad', status: 'failed', reason: 'wrong' })]);
const exported = (format) => EXPORTS.find(({ name }) => name === format).write(result);

test("a user's text stays text in CSV, Markdown and a shell", async () => {
  expect(Papa.parse(exported('csv').trim(), { header: true }).data).toMatchObject([
    { table: `'${NAME.replace('\n', '\\n')}`, nsPerOp: '2' },
    { status: 'failed', nsPerOp: '' },
  ]);
  expect(exported('markdown')).toContain('| =1+1\\|&lt;b&gt;"it\'s" \\$(x) \\`y\\`/mix');
  expect((await scratch().shell(`printf %s ${shellWord(NAME)}`)).stdout).toBe(NAME);
});

test.each(['csv', 'markdown', 'latex'])("no control character of a table's name or error reaches the %s", (format) => {
  const text = 'a\x1b[31m\x07\0\r\x7f\x9bz';
  const cases = [makeCase(ROUNDS, { table: text }), makeCase([], { table: 'bad', status: 'failed', reason: text })];
  const written = EXPORTS.find(({ name }) => name === format).write(makeResult(cases));
  expect(written.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  expect(written).toMatch(/u001b|U.*1.*B/);
});

test("the trackers' forms leave failed cases out", () => {
  const row = (ns) => ({
    name: good.id,
    run_name: good.id,
    run_type: 'iteration',
    iterations: 1,
    real_time: ns,
    cpu_time: ns,
    time_unit: 'ns',
  });
  expect(JSON.parse(exported('gbench')).benchmarks).toMatchObject(ROUNDS.map(row));
  expect(JSON.parse(exported('bmf'))).toEqual({ [good.id]: { latency: { value: 2, lower_value: 1, upper_value: 3 } } });
  expect(JSON.parse(exported('github'))).toEqual([
    { name: good.id, unit: 'ns/op', value: 2, range: '± 1', extra: '6 rounds' },
  ]);
});
