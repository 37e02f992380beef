import { existsSync } from 'node:fs';
import { expect } from 'vitest';
import { scratch, TINY } from '../../support/command.js';
import { needs, withCompiler } from '../../support/needs.js';

withCompiler('each C twin has the probe counts of its kernel', async () => {
  const tables = ['linear', 'quadratic', 'double', 'cuckoo'].flatMap((name) => [name, `c-${name}`]);
  const { data } = await scratch().json(
    'run',
    ...TINY,
    '--table',
    tables.join(),
    '--key-type',
    'u32,u64',
    '--hash',
    'mix,tabulation',
    '--workload',
    'hit,miss,delete',
  );
  const probes = (isTwin) =>
    data.cases.filter(({ table }) => table.startsWith('c-') === isTwin).map(({ probes }) => probes.histogram);
  expect(probes(true)).toHaveLength(48);
  expect(probes(true)).toEqual(probes(false));
});

const HEADERS = ['boost/unordered/unordered_flat_map.hpp', 'absl/container/flat_hash_map.h'];
needs(
  'Boost and Abseil',
  HEADERS.every((header) => existsSync(`/usr/include/${header}`)),
)('the peers run, and give their real bytes and load', async () => {
  const { data } = await scratch().json(
    'run',
    ...TINY,
    '--table',
    'std,boost,absl',
    '--key-type',
    'u32,string',
    '--workload',
    'hit,churn',
  );
  expect(data.cases).toMatchObject(
    Array(12).fill({ status: 'ok', bytes: expect.any(Number), realLoad: expect.any(Number) }),
  );
  expect(data.cases.filter(({ bytes, entries }) => bytes < 8 * entries)).toEqual([]);
  // 256 groups of 15 entries and 16 bytes of tags, and the map's own few words.
  const larger = await scratch().json('run', ...TINY, '--table', 'boost', '--slots', '2^12', '--load', '0.5');
  const { bytes } = larger.data.cases.find(({ entries }) => entries === 2048);
  expect(bytes - 256 * (15 * 8 + 16)).toSatisfy((rest) => rest >= 0 && rest < 200);
});
