import { expect, test } from 'vitest';
import { packagePath } from '../../src/common/node/paths.ts';
import { scratch, TINY } from '../support/command.js';

const SMALL = ['--profile', 'smoke', '--slots', '2^8'];

test('show prints what the run printed', async () => {
  const { hashbench, path } = scratch();
  const run = await hashbench(
    'run',
    ...SMALL,
    '--rounds',
    '1',
    '--workload',
    'hit,miss,insert',
    '--reference',
    'double',
    '--out',
    'out',
  );
  expect(run.stdout).toContain('Time over double');
  expect((await hashbench('show', path('out'))).stdout.trim()).toBe(run.stdout.trim());
});

test('a default run ends in one screen, and every pair is within reach', async () => {
  const { hashbench, json } = scratch();
  const example = packagePath('test', 'fixtures', 'default-run');
  const { stdout } = await hashbench('show', example);
  const rows = stdout.split('\n').map((line) => Math.max(Math.ceil(line.length / 120), 1));
  expect(rows.reduce((sum, count) => sum + count)).toBeLessThan(48);

  const { comparisons } = (await json('show', example, '--reference', 'double')).data;
  expect(new Set(comparisons.map(({ id, against }) => [id, against].sort().join())).size).toBe(comparisons.length);
  const miss = (table) => `${table}/mix/u32/uniform/miss/2^16/0.45`;
  expect(comparisons).toContainEqual(
    expect.objectContaining({ id: miss('cuckoo'), against: miss('double'), verdict: 'faster' }),
  );
});

test('show and --reference work on a result of format 1', async () => {
  const { code, data } = await scratch().json(
    'show',
    packagePath('test', 'fixtures', 'formats', '1'),
    '--reference',
    'linear',
  );
  expect(code).toBe(0);
  expect(data.findings.length).toBeGreaterThan(0);
  expect(data.comparisons.length).toBeGreaterThan(0);
});

test("show gives a small run's parts, and they add up", async () => {
  const { json, hashbench } = scratch();
  await json('run', ...TINY, '--table', 'linear', '--out', 'out');
  const [{ modelNs, measuredNs, unexplainedNs, parts }] = (await json('show', 'out')).data.explanations;
  expect(parts.work + parts.branches + parts.memory).toBeCloseTo(modelNs, 6);
  expect(modelNs + unexplainedNs).toBeCloseTo(measuredNs, 2);
  expect((await hashbench('show', 'out')).stdout).toMatch(/work +branches +memory +simulated.*\n.*the model/);
});
