import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/common/node/paths.ts';
import { loadConfig } from '../../src/plan/config-file.ts';
import { readResult } from '../../src/results/file.ts';
import { mergeShards } from '../../src/results/merge.ts';
import { SCHEMA_VERSION } from '../../src/results/versions.ts';
import { scratch } from '../support/command.js';
import { makeCase, makeResult, steady } from '../support/results.js';

const FORMATS = packagePath('test', 'fixtures', 'formats');

test('a real result and config of every version and release open whole', async () => {
  expect(readdirSync(FORMATS)).toHaveLength(SCHEMA_VERSION);
  for (const version of readdirSync(FORMATS)) {
    const names = readdirSync(`${FORMATS}/${version}`).filter((name) => name.endsWith('.json'));
    expect(names).toContain('result.json');
    for (const path of names.map((name) => `${FORMATS}/${version}/${name}`))
      expect(readResult(path), path).toMatchObject(
        JSON.parse(readFileSync(path, 'utf8').replaceAll('/trace/0.45', '/trace/auto')),
      );
    expect(await loadConfig(`${FORMATS}/${version}/bench.config.ts`)).toMatchObject({
      seed: 7,
      suites: ['theory', 'hashes', { name: 'mine' }],
    });
  }
});

test.each([
  [{ schema: 2 }, /schema 2.*Upgrade/],
  ['{"schema": 1, "ru', /damaged/],
  [{ ...makeResult([]), cases: [{ status: 'ok' }] }, /cases\.0\.id/],
])('a file that cannot be read says why (%#)', (contents, message) => {
  expect(() => readResult(scratch({ 'result.json': contents }).folder)).toThrow(message);
});

test('merge names missing and doubled shards, and refuses other hardware', () => {
  const shard = (index, machine) => ({
    name: `s${index}`,
    result: makeResult([makeCase(steady(1), { table: `t${index}` })], {
      machine,
      run: { shard: { index, count: 2, plan: 'p' } },
    }),
  });
  expect(mergeShards([shard(2), shard(1)]).result).toMatchObject({
    run: { complete: true },
    cases: [{ table: 't1' }, { table: 't2' }],
  });
  expect(mergeShards([shard(1)])).toMatchObject({
    result: { run: { complete: false } },
    missing: ['Shard 2/2 is missing.'],
  });
  expect(() => mergeShards([shard(1), shard(1)])).toThrow(/1\/2 is given twice/);
  expect(() => mergeShards([shard(1), shard(2, { cpu: 'Another' })])).toThrow(/different hardware/);
});
