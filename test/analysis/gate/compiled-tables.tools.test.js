import { expect } from 'vitest';
import { packagePath } from '../../../src/common/node/paths.ts';
import { scratch, TINY, TWICE } from '../../support/command.js';
import { withCompiler } from '../../support/needs.js';
import { repeatRounds } from '../../support/repeated-rounds.js';
import { LISTS } from '../../support/sources.js';

withCompiler('kernels and C tables are paired too, and one source can be built two ways', async () => {
  const { json } = scratch({ 't.c': `#include "${packagePath('scripts', 'trials', 'slowed.c')}"\n` });
  const run = (slowness, ...flags) =>
    json('run', ...TWICE, '--table', 't.c,linear', '--threshold', '200%', `--cflags=-DSLOWNESS=${slowness}`, ...flags);
  await run(1, '--out', 'night');
  const { changes } = (await run(30, '--baseline', 'night')).data;
  expect(changes.map(({ basis, verdict }) => [basis, verdict === 'slower'])).toEqual([
    ['paired', true],
    ['paired', false],
  ]);
  const { code, data } = await json(
    'ab',
    't.c',
    't.c',
    ...TWICE,
    '--base-cflags=-DSLOWNESS=1',
    '--new-cflags=-DSLOWNESS=30',
  );
  expect(code).toBe(1);
  expect(String(data.comparison.notes)).not.toContain('same code');
});

withCompiler('a table that seeds itself is seen to vary', async () => {
  const source = `#include <unistd.h>\n#define HASH_MIX\n#define hb_open usual_open\n#include "${packagePath('native', 'peers', 'linear.c')}"\n#undef hb_open
    HB_API hb_session *hb_open(const char *base, uint64_t seed, uint32_t huge) { return usual_open(base, seed + SALT, huge); }`;
  const { json } = scratch({ 't.c': source });
  const varies = async (salt) =>
    (await json('run', ...TWICE, '--table', 't.c', `--cflags=-DSALT=${salt}`)).data.cases[0].countsVary;
  expect(await varies('getpid()')).toBe(true);
  expect(await varies(0)).toBe(false);
});

withCompiler.each([
  ['an object', 'cc -c -fPIC work.c -o work.o', (folder) => `${folder}/work.o`, 'paired'],
  ['a shared library', 'cc -shared -fPIC work.c -o libwork.so', (to) => `-L${to} -lwork -Wl,-rpath,${to}`, 'stored'],
])('a change in %s that the flags link in is a change of the table', async (_, build, flagsFor, basis) => {
  repeatRounds();
  const { json, write, shell } = scratch({
    't.c': `double slowness(void);\n#define SLOWNESS slowness()\n#include "${packagePath('scripts', 'trials', 'slowed.c')}"\n`,
  });
  async function night(slowness, ...flags) {
    write('work.c', `double slowness(void) { return ${slowness}; }`);
    await shell(build);
    return json('run', ...TWICE, '--table', 't.c', `--cflags=${flagsFor('.')}`, ...flags);
  }
  await night(1, '--out', 'night');
  const { code, data } = await night(30, '--baseline', 'night');
  expect(code).toBe(1);
  expect(data.changes[0].basis).toEqual(basis);
});

withCompiler('a table that never frees what it deletes is said to leak, and how fast', async () => {
  const { json } = scratch({
    't.c': `#ifdef LEAKY\n#include <stdlib.h>\n#define free(block) not_freed(block)\nvoid not_freed(void *block) {}\n#endif\n${LISTS}`,
  });
  const { code, data } = await json(
    'ab',
    't.c',
    't.c',
    ...TINY,
    '--new-cflags=-DLEAKY',
    '--workload',
    'churn',
    '--gate-on',
    'bytes',
  );
  expect(code).toBe(1);
  expect(data.cases[0].leak.bytes).toBe(0);
  // Every other operation is a deletion, whose node takes 32 bytes of malloc's.
  expect(data.changes[0].reason).toContain('memory grows without end, by 16 bytes an operation');
});

withCompiler('a leak in clear() is found by the check of insertions', async () => {
  const { json } = scratch({
    't.cpp': `#include <unordered_map>
      template <class... Parts> struct leaky : std::unordered_map<Parts...> {
        void clear() {
          if (LEAKY) [[maybe_unused]] char *volatile lost = new char[64];
          leaky::unordered_map::clear();
        }
      };
      template <class Key, class Value> using hb_map = leaky<Key, Value>;
      #include "hashbench_map.hpp"`,
  });
  const flags = ['--base-cflags=-DLEAKY=0', '--new-cflags=-DLEAKY=1', '--workload', 'insert', '--gate-on', 'bytes'];
  const { code, data } = await json('ab', 't.cpp', 't.cpp', ...TINY, ...flags);
  expect(code).toBe(1);
  expect(data.changes[0].reason).toContain('memory grows without end');
});
