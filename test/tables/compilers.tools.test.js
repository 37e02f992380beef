import { expect } from 'vitest';
import { TINY } from '../support/command.js';
import { lab } from '../support/lab.js';
import { findProgram, needs, withCompiler } from '../support/needs.js';
import { adapter, LISTS } from '../support/sources.js';

withCompiler('a compiler without C++20 runs and weighs a map, and what it lacks is named', async () => {
  const { run, variables } = lab({}, { old: '[[ $* =~ c\\+\\+2|x86-64-v ]] && exit 1; exec c++ "$@"' });
  variables.CXX = './old';
  const { data } = await run('--table', 'std');
  expect(data.cases).toMatchObject([{ status: 'ok', bytesExact: true }]);
  expect(data.run.leftOut['-std=c++20 of old']).toContain('-std=c++17 stands in');
});

needs('musl-gcc', findProgram('musl-gcc'))(
  'where bytes cannot be counted, a table is timed and a note says why',
  async () => {
    const { run, variables } = lab();
    variables.CC = 'musl-gcc';
    const { data } = await run('--table', 'std');
    expect(data.cases[0].status).toBe('ok');
    expect(data.cases[0].bytes).toBeNull();
    expect(String(data.run.warnings)).toMatch(/bytes of std.*needs glibc/);
  },
);

withCompiler("a compiler's newer C++ library is loaded for its tables", async () => {
  const source =
    '#include <map>\nint newer();\ntemplate <class K, class V> struct hb_map : std::map<K, V> { int n = newer(); };\n#include "hashbench_map.hpp"';
  const wrapper = '[[ $1 == -print-file-name=libstdc++.so.6 ]] && exec echo "$NEWER"; exec c++ "$@" -Wl,-z,undefs';
  const { run, shell, variables } = lab({ 't.cpp': source, 'new.cpp': 'int newer() { return 1; }' }, { cxx: wrapper });
  // The loader takes no space in the path of a preloaded library, and the scratch folder has one.
  const { stdout } = await shell(
    'cd "$(mktemp -d)"; c++ -shared -fPIC "$OLDPWD/new.cpp" -o libstdc++.so.6.0.99; printf %s "$PWD"',
  );
  Object.assign(variables, { CXX: './cxx', NEWER: `${stdout}/libstdc++.so.6.0.99` });
  const { data } = await run('--table', 't.cpp');
  await shell('rm -r "$FOLDER"', { FOLDER: stdout });
  expect(data.cases).toMatchObject([{ status: 'ok', bytesExact: true }]);
});

withCompiler.each([
  ['int absent(void); __attribute__((constructor)) void use(void) { absent(); }', '-O1', 'no definition of absent'],
  ['', '-lnosuchlibrary', 'cannot find the library nosuchlibrary'],
])('a linker error names what is missing (%#)', async (more, flag, cause) => {
  const { code, stderr } = await lab({ 't.c': LISTS + more }).hashbench(
    'run',
    ...TINY,
    '--table',
    't.c',
    `--cflags=${flag}`,
  );
  expect(code).toBe(2);
  expect(stderr.split('\n')[0]).toContain(cause);
});

withCompiler('a run whose compiler is terminated is resumed', async () => {
  const { hashbench, json, variables } = lab(
    {},
    { cc: '[[ $STOP && $* == *table.o ]] && kill -TERM $$; exec cc "$@"' },
  );
  Object.assign(variables, { CC: './cc', STOP: '1' });
  expect((await hashbench('run', ...TINY, '--table', 'c-linear', '--out', 'out')).code).toBe(130);
  variables.STOP = '';
  expect((await json('run', '--resume', 'out')).data.cases).toMatchObject([{ status: 'ok' }]);
});

needs('clang', findProgram('clang++')).each([
  ['clang', 'clang++'],
  ['cc', 'c++'],
])("-Werror in %s objects to the table's own code alone", async (CC, CXX) => {
  const counted = `#include "hashbench_session.h"
    struct order { bool operator()(hb_key left, hb_key right) const { HB_PROBE_AT(this, 1); return left < right; } };
    template <class K, class V> using M = std::map<K, V, order>;`;
  const files = { 'lists.c': LISTS, 'map.cpp': adapter('map', 'M', counted), 'bad.c': `static int idle;\n${LISTS}` };
  const { run, hashbench, variables } = lab(files);
  Object.assign(variables, { CC, CXX });
  const flags = '--cflags=-O0 -Werror -Wall -Wextra -Wconversion -lm';
  const { data } = await run('--table', 'lists.c,map.cpp', '--workload', 'hit', flags);
  expect(data.cases).toMatchObject([{ status: 'ok' }, { status: 'ok' }]);
  expect(data.tables).toMatchObject([{ layouts: 4 }, { layouts: 4 }]);
  expect((await hashbench('run', ...TINY, '--table', 'bad.c', flags)).stderr).toContain('idle');
});
