import { expect, test } from 'vitest';
import { scratch, TINY } from '../support/command.js';

const counts = ({ cases }) => cases.map(({ id, probes, lines, bytes }) => ({ id, probes, lines, bytes }));

test('a run writes its result and report, and counts alike with any number of workers', async () => {
  const { json, read, hashbench, shell } = scratch();
  const flags = [...TINY, '--workload', 'hit,insert,churn', '--load', '0.4,0.9'];
  const { code, stdout } = await shell(`"$NODE" "$MAIN" run ${flags.join(' ')} --workers 1 --out one --json`);
  const data = JSON.parse(stdout);
  expect(code).toBe(0);
  expect(JSON.parse(read('one/result.json'))).toEqual(data);
  expect(data.machine.latency.length).toBeGreaterThan(40);
  expect(
    data.cases.filter(({ status }) => status !== 'ok').map(({ table, load, status }) => `${table} ${load} ${status}`),
  ).toEqual(Array(3).fill('cuckoo 0.9 infeasible'));
  expect(data.cases[0]).toMatchObject({ entries: 102, bytes: 2048, probes: { expected: expect.closeTo(1.33, 2) } });
  expect(counts((await json('run', ...flags, '--workers', '3')).data)).toEqual(counts(data));

  expect((await hashbench('report', 'one/result.json', '--out', 'again.html')).code).toBe(0);
  expect(read('again.html').length).toBe(read('one/report.html').length);
  expect(await hashbench('run', ...TINY, '--out', 'one')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--overwrite'),
  });
});
