import { expect } from 'vitest';
import { packagePath } from '../../../src/common/node/paths.ts';
import { scratch, TINY } from '../../support/command.js';
import { withCompiler, withMaps, withRust } from '../../support/needs.js';
import { runCases, unfinished } from '../../support/runs.js';
import { adapter } from '../../support/sources.js';

withMaps('--same-hash gives C++ tables the family, and without it they keep their own', async () => {
  const ids = async (...flags) => {
    const run = await scratch().json('run', ...TINY, '--table', 'std,tsl-robin,pbds', '--hash', 'tabulation', ...flags);
    return [...run.data.cases.map(({ hash }) => hash), ...unfinished(run.data.cases)];
  };
  expect(await ids()).toEqual(Array(3).fill('own'));
  expect(await ids('--same-hash')).toEqual(Array(3).fill('tabulation'));
});

/** A map that throws the name of its hash, which it knows by that family's algebra. */
const TELLING = `#include <stdexcept>
  template <class K, class V, class H = std::hash<K>> struct M : std::unordered_map<K, V, H> {
    M() {
      H h;
      throw std::runtime_error(h(1) == 1 ? "identity" : h(0) == 0 ? "multiply-shift" : (h(0) ^ h(1) ^ h(256) ^ h(257)) == 0 ? "tabulation" : "mix");
    }
  };`;

withCompiler('the hash that a map is given is the one that its id names', async () => {
  const files = { 't.cpp': adapter('unordered_map', 'M', TELLING) };
  const told = async (...flags) =>
    (await runCases(files, '--slots', '2^8', '--table', 't.cpp', ...flags)).map(({ hash, reason }) => [hash, reason]);
  expect(await told()).toEqual([['own', 'it threw: identity']]);
  const hashes = ['mix', 'multiply-shift', 'tabulation'];
  expect(await told('--same-hash', '--hash', hashes.join())).toEqual(hashes.map((hash) => [hash, `it threw: ${hash}`]));
});

withMaps.each(['std', 'boost', 'absl', 'tsl-robin', 'dense', 'pbds'])('%s hashes with the family', async (peer) => {
  const source = `#include "peers/${peer}.cpp"
    static_assert(std::is_same_v<hb_chosen_map::${peer === 'pbds' ? 'hash_fn' : 'hasher'}, hb_hash>);`;
  const { code, stderr } = await scratch({ 't.cpp': source }).shell(
    'c++ -std=c++17 -fsyntax-only -DHB_U32 -DHB_SAME_HASH -I "$NATIVE" t.cpp',
    { NATIVE: packagePath('native') },
  );
  expect(code, stderr).toBe(0);
});

withRust("a Rust map's own hasher is not used", async () => {
  const source = `#[derive(Default, Clone)]
    struct Own;
    impl std::hash::BuildHasher for Own {
        type Hasher = std::collections::hash_map::DefaultHasher;
        fn build_hasher(&self) -> Self::Hasher { panic!("its own hash") }
    }
    type Map<K, V, S = Own> = std::collections::HashMap<K, V, S>;
    include!(env!("HASHBENCH"));`;
  const run = (...flags) => runCases({ 't.rs': source }, '--slots', '2^8', '--table', 't.rs', ...flags);
  expect(await run()).toMatchObject([{ reason: 'it threw: its own hash' }]);
  expect(await run('--same-hash')).toMatchObject([{ status: 'ok', hash: 'mix', sameHash: true }]);
});

withCompiler('a C++ table with no place for a hash is infeasible, and is not timed under the name of one', async () => {
  const source = `#include <map>
    #include "hashbench_session.h"
    using table = std::map<hb_key, hb_value>;
    static table *table_create(uint32_t, uint32_t, uint64_t) { return new table; }
    static void table_destroy(table *t) { delete t; }
    static hb_value *table_find(table *t, hb_key key) { auto at = t->find(key); return at == t->end() ? nullptr : &at->second; }
    static hb_value *table_add(table *t, hb_key key, hb_value value) { auto [at, isNew] = t->emplace(key, value); return isNew ? nullptr : &at->second; }
    static int table_remove(table *t, hb_key key) { return t->erase(key); }
    static uint32_t table_sum(table *t) { uint32_t sum = 0; for (auto &entry : *t) sum += entry.second + 1; return sum; }
    static size_t table_size(table *t) { return t->size(); }
    static size_t table_slots(table *) { return 0; }
    #include "hashbench_loops.h"`;
  const run = (...flags) => runCases({ 't.cpp': source }, '--slots', '2^8', '--table', 't.cpp,linear', ...flags);
  expect(await run()).toMatchObject([{ status: 'ok', hash: 'own' }, { status: 'ok' }]);
  expect(await run('--same-hash')).toMatchObject([
    { status: 'infeasible', reason: expect.stringMatching(/--same-hash.*hashbench_map\.hpp/) },
    { status: 'ok' },
  ]);
});
