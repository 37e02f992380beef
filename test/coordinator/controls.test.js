import { expect, test } from 'vitest';
import { compareAllPairs } from '../../src/analysis/statistics/comparisons.ts';
import { scratch } from '../support/command.js';

test('a small run times the controls of every case, and they are no cases', async () => {
  const { json, hashbench } = scratch();
  const workloads = ['hit', 'miss', 'insert', 'grow', 'delete', 'churn'];
  const flags = ['--table', 'linear,js-map', '--workload', workloads.join(), '--slots', '2^12', '--rounds', '2'];
  const { data } = await json('run', ...flags, '--out', 'out');
  expect(data.cases.map(({ workload, controls }) => [workload, controls.missing ?? controls.small.length])).toEqual(
    workloads.flatMap((workload) =>
      Array(2).fill([workload, workload === 'churn' ? 'the workload churn has no controls' : 2]),
    ),
  );
  expect(compareAllPairs(data).pairs).toHaveLength(6);
  expect((await json('show', 'out')).data.explanations.filter(({ by }) => by === 'controls')).toHaveLength(10);
  expect((await hashbench('export', 'out', '--format', 'csv')).stdout.trim().split('\n')).toHaveLength(13);
});

test('a table on regular keys is also timed on uniform ones, and may fail on those', async () => {
  const files = {
    'plain.mjs': 'export default { name: "plain", create: () => new Map() };',
    'picky.mjs': `class Picky extends Map {
  set(key, value) {
    if (key > 1e7) throw new Error('too large a key');
    return super.set(key, value);
  }
}
export default { name: 'picky', create: () => new Picky() };`,
  };
  const flags = ['--table', './plain.mjs,./picky.mjs', '--keys', 'dense', '--slots', '2^8', '--rounds', '2'];
  const { data } = await scratch(files).json('run', ...flags);
  expect(data.cases.map(({ status, rounds, controls }) => [status, rounds.length, controls.uniform?.length])).toEqual([
    ['ok', 2, 1],
    ['ok', 2, undefined],
  ]);
});
