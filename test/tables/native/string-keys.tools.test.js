// What a table's code gets: string keys that were made before the clock started, and a program's stack.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { writeKeys } from '../../../src/keys/source.ts';
import { Workspace } from '../../../src/shared-memory.ts';
import { compile } from '../../../src/tables/native/compile.ts';
import { nativeInstance } from '../../../src/tables/native/instance.ts';
import { withCompiler } from '../../support/needs.js';

const folder = mkdtempSync(join(tmpdir(), 'hashbench-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Its `find` answers with the number of distinct objects that it has been given, and has a local array of 7 MiB. */
const COUNTS_OBJECTS = `
#include <map>
#include <set>
template <class Key, class Value> struct hb_map : std::map<Key, Value> {
  std::set<const void *> seen;
  Value count;
  Value *find(const Key &key) {
    volatile char large[7 << 20];
    for (long i = sizeof large - 1; i >= 0; i -= 1024) large[i] = 1;
    seen.insert(&key);
    return &(count = seen.size() - 1);
  }
};
#include "hashbench_map.hpp"
`;

withCompiler('each short query is a std::string of its own, a long one is shared, and both are made once', async () => {
  const source = join(folder, 'objects.cpp');
  writeFileSync(source, COUNTS_OBJECTS);
  const { library } = await compile({ source, defines: ['HB_STRING'], flags: ['-O0'] });
  const workspace = new Workspace();
  const texts = ['short', 'long'.repeat(100)];
  const keys = {
    keyType: 'string',
    maxBytes: (index) => texts[index].length,
    write: (index, bytes, at) => at + bytes.write(texts[index], at),
  };
  const block = writeKeys(workspace, keys, Uint32Array.of(0, 0, 0, 1, 1));
  const table = nativeInstance({ library, counting: false, seed: 1, hugePages: false }, workspace);
  table.reset(8, 0);
  const objectsAfter = (from) => table.find({ block, from, count: 1 });
  expect([0, 1, 2, 3, 4, 0].map(objectsAfter)).toEqual([1, 2, 3, 4, 4, 4]);
  table.release();
  table.reset(8, 0);
  expect([2, 2, 4].map(objectsAfter)).toEqual([1, 1, 2]);
  table.close();
});
