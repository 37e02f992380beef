import { realpathSync } from 'node:fs';
import { expect, onTestFinished, vi } from 'vitest';
import { compile } from '../../../src/tables/native/compile.ts';
import { scratch } from '../../support/command.js';
import { withCompiler, withRust } from '../../support/needs.js';
import { LISTS } from '../../support/sources.js';

const build = (source, flags = []) => compile({ source, defines: ['HB_U32'], flags: ['-O1', '-g', ...flags] });
const realFiles = async (compiled) => (await compiled.readFiles()).map((path) => realpathSync(path));

withCompiler('C tables have one code digest in any folder and with any comment, until their code differs', async () => {
  const header = (number) => `const char *place = __FILE__; int number = ${number};`;
  const table = `#include <own.h>\nconst char *here = __FILE__;\n${LISTS}`;
  const { path } = scratch({
    'a/t.c': table,
    'a/include/own.h': header(1),
    'longer/t.c': `// A comment.\ntypedef int unused;\n${table}`,
    'longer/elsewhere/own.h': header(1),
    'changed/own.h': header(2),
  });
  const first = await build(path('a/t.c'), ['-I', path('a/include')]);
  const moved = await build(path('longer/t.c'), [`-I${path('longer/elsewhere')}`]);
  const changed = await build(path('a/t.c'), ['-I', path('changed')]);
  expect(moved.build).not.toBe(first.build);
  expect(moved.codeDigest).toBe(first.codeDigest);
  expect(changed.codeDigest).not.toBe(first.codeDigest);
});

withCompiler('the files that were read include every source, its headers and the libraries', async () => {
  const { path, shell } = scratch({
    't.c': `#include <found.h>\n${LISTS}`,
    'by variable/found.h': '',
    'more.c': '#include "odd $#name.h"',
    'odd $#name.h': 'int more;',
    'unread.h': '',
    'part.c': 'int part;',
  });
  await shell('cc -c -fPIC part.c && ar rc libpart.a part.o');
  vi.stubEnv('C_INCLUDE_PATH', path('by variable'));
  onTestFinished(() => vi.unstubAllEnvs());
  const flags = [path('more.c'), '-L', path(), '-lpart', '-MMD', '-MF', path('rules')];
  const files = await realFiles(await build(path('t.c'), flags));
  const expected = ['t.c', 'by variable/found.h', 'more.c', 'odd $#name.h', 'libpart.a'];
  expect(files).toEqual(expect.arrayContaining(expected.map((name) => realpathSync(path(name)))));
  expect(files).not.toContain(realpathSync(path('unread.h')));
});

withRust('so it is with Rust tables, whose panics name their files and lines', async () => {
  const table = 'mod own;\ntype Map<K, V> = std::collections::BTreeMap<K, V>;\ninclude!(env!("HASHBENCH"));';
  const own = (limit) => `#[no_mangle] pub extern "C" fn check(number: u32) { assert!(number < ${limit}); }`;
  const { path } = scratch({
    'a/t.rs': table,
    'a/own.rs': own(5),
    'longer/t.rs': table,
    'longer/own.rs': `// A comment.\n  ${own(5)}`,
    'changed/t.rs': table,
    'changed/own.rs': own(6),
  });
  const [first, moved, changed] = await Promise.all(['a', 'longer', 'changed'].map((at) => build(path(at, 't.rs'))));
  expect(moved.codeDigest).toBe(first.codeDigest);
  expect(changed.codeDigest).not.toBe(first.codeDigest);
  expect(await realFiles(moved)).toContain(realpathSync(path('longer/own.rs')));
});
