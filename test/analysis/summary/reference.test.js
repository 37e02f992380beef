import { expect, test } from 'vitest';
import { buildStanding } from '../../../src/analysis/summary/standing.ts';
import { packagePath } from '../../../src/common/node/paths.ts';
import { readResult } from '../../../src/results/file.ts';

test('a reference that ran with several hashes is one base for all', () => {
  const result = readResult(packagePath('test', 'fixtures', 'default-run'));
  const cases = result.cases.filter(({ keys, slots }) => keys === 'strided' && slots === 2 ** 16);
  const { rows } = buildStanding({ ...result, cases, run: { ...result.run, reference: 'cuckoo' } });
  expect(rows.filter(({ cells }) => cells[0].kind === 'base').map(({ label }) => label)).toEqual(['cuckoo']);
  expect(new Set(rows.flatMap(({ cells }) => cells[0].base?.id ?? [])).size).toBe(1);
});
