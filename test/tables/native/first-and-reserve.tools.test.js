import { expect } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { ONCE, scratch } from '../../support/command.js';
import { withCompiler } from '../../support/needs.js';

// A cache that evicts its first entry, with the keys that C tables keep apart. It is long enough that it is not counted.
const KEYS = [0, 2 ** 32 - 1, ...range(9000).map((key) => 7 * key + 1)];
const LINES = [
  'set,5,1',
  'reserve,100000,1',
  ...KEYS.flatMap((key, place) => {
    const oldest = KEYS[place - 4000];
    return [
      `set,${key},0`,
      ...(oldest === undefined ? [] : [`first,${oldest},0`, `delete,${oldest},0`, `get,${key - 7},0`]),
    ];
  }),
];

withCompiler('native tables replay first and reserve, drain, and are weighed', async () => {
  const { json } = scratch({ 'log.csv': `op,key,map\n${LINES.join('\n')}\n` });
  const tables = ['linear', 'std', 'c-linear', 'c-double', 'c-cuckoo', 'c-tuned'];
  const flags = ['--trace', 'log.csv', '--preload', '5', '--keys', 'uniform', '--workload', 'drain', '--slots', '2^14'];
  const { data } = await json('run', ...ONCE, ...flags, '--table', tables.join());
  expect(data.cases.map(({ status, reason }) => reason ?? status)).toEqual(range(12).map(() => 'ok'));
  expect(data.keyFiles[0].trace).toMatchObject({ firsts: 5002, reserves: 1, dependsOnOrder: true });
  for (const { id, workload, bytes, entries } of data.cases) {
    const minBytes = workload === 'drain' ? 8 * entries : 800_000;
    expect(bytes, id).toBeGreaterThan(minBytes);
  }
});
