import { expect } from 'vitest';
import { packagePath } from '../../src/common/node/paths.ts';
import { ONCE, scratch, TINY } from '../support/command.js';
import { withCompiler, withValgrind } from '../support/needs.js';

withValgrind("the kernels' simulated counts are Valgrind's on their twins", async () => {
  const tables = ['linear', 'c-linear', 'cuckoo', 'c-cuckoo'];
  const { data } = await scratch().json(
    'run',
    ...ONCE,
    '--table',
    String(tables),
    '--workload',
    'hit,miss',
    '--slots',
    '2^17',
    '--simulate',
  );
  const pairs = data.cases.flatMap((item, index) =>
    index % 2 === 0 ? [[item.simulated, data.cases[index + 1].simulated]] : [],
  );
  expect(pairs).toHaveLength(4);
  for (const [own, valgrind] of pairs) {
    expect(own.instructions).toBe(null);
    expect(valgrind.by).toBe('valgrind');
    expect(valgrind.cacheBytes).toEqual(own.cacheBytes);
    for (const count of ['l1Misses', 'l2Misses', 'lastLevelMisses', 'mispredicts'])
      expect(Math.abs(own[count] - valgrind[count]), count).toBeLessThanOrEqual(Math.max(0.05, 0.1 * valgrind[count]));
  }
});

withValgrind('--gate-on instructions catches a rise of about 1%, and nothing in the same code', async () => {
  const source = `#define HASH_MIX\n#define hb_find original_find\n#include "${packagePath('native', 'peers', 'linear.c')}"\n#undef hb_find
    HB_BULK(hb_find) { for (volatile uint32_t i = 0; i < EXTRA * count / 20; i++) continue; return original_find(session, keys, count, first_value); }`;
  const { json } = scratch({ 't.c': source });
  const ab = (extra) =>
    json(
      'ab',
      't.c',
      't.c',
      ...TINY,
      '--base-cflags=-DEXTRA=0',
      `--new-cflags=-DEXTRA=${extra}`,
      '--gate-on',
      'instructions',
    );
  const { code, data } = await ab(1);
  const { before, after } = data.changes[0].counts[0];
  expect(code).toBe(1);
  expect(data.changes[0].metric).toBe('instructions');
  expect(after / before).toBeLessThan(1.02);
  expect((await ab('0u')).code).toBe(0);
});

withCompiler('without Valgrind, --simulate says what to install', async () => {
  const { hashbench } = scratch({}, () => ({ PATH: '' }));
  expect(await hashbench('run', ...TINY, '--table', 'c-linear', '--simulate')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('apt install valgrind'),
  });
});
