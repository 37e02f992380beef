import { expect } from 'vitest';
import { packagePath } from '../../../src/common/node/paths.ts';
import { scratch, TINY } from '../../support/command.js';
import { withCompiler, withRust } from '../../support/needs.js';
import { outcomes } from '../../support/runs.js';
import { adapter, LISTS } from '../../support/sources.js';

async function cloneAll(files, ...tables) {
  const flags = ['--workload', 'clone', '--cflags=-O0', '--table', [...Object.keys(files), ...tables].join()];
  return outcomes((await scratch(files).json('run', ...TINY, ...flags)).data);
}

const mapWith = (body) =>
  adapter('map', 'M', `#include <memory>\ntemplate <class K, class V> struct M : std::map<K, V> { ${body} };`);

/** Its implicit copy constructor copies the pointer, so destroying a copy would free the original's entries. */
const SHALLOW = `template <class K, class V> struct M {
  std::map<K, V> *entries = new std::map<K, V>;
  ~M() { delete entries; }
  V *find(K key) { return entries->count(key) ? &(*entries)[key] : nullptr; }
  V &operator[](K key) { return (*entries)[key]; }
  int erase(K key) { return entries->erase(key); }
  int size() { return entries->size(); }
};`;

withCompiler('a C or C++ table is cloned by its own means, and one without any is infeasible', async () => {
  const files = {
    'lists.c': LISTS,
    'plain.cpp': mapWith(''),
    'wrong.cpp': mapWith('M() {} M(const M &other) { for (auto &entry : other) (*this)[entry.first] = 0; }'),
    'deleted.cpp': mapWith('std::unique_ptr<int> owned;'),
    'uncompilable.cpp': mapWith('std::map<int, std::unique_ptr<int>> owned;'),
    'shallow.cpp': adapter('map', 'M', SHALLOW),
  };
  expect(await cloneAll(files, 'c-tuned')).toEqual({
    lists: 'ok',
    plain: 'ok',
    wrong: expect.stringContaining('wrong answer'),
    deleted: expect.stringContaining('cannot be copied'),
    uncompilable: expect.stringContaining('cannot be copied'),
    shallow: expect.stringContaining('shares its entries'),
    'c-tuned': expect.stringContaining('table_clone'),
  });
});

withRust('a Rust table is cloned if its type is Clone', async () => {
  const unique = `#[derive(Default)] struct Hashing(std::collections::hash_map::RandomState);
    impl std::hash::BuildHasher for Hashing {
      type Hasher = std::collections::hash_map::DefaultHasher;
      fn build_hasher(&self) -> Self::Hasher { self.0.build_hasher() }
    }
    type Map<K, V> = std::collections::HashMap<K, V, Hashing>;
    include!(env!("HASHBENCH"));`;
  expect(await cloneAll({ 'unique.rs': unique }, packagePath('examples', 'map.rs'))).toEqual({
    map: 'ok',
    unique: expect.stringContaining('cannot be copied'),
  });
});
