// A hash of the user's own, u128 keys, a map's highest load, and values of any size.
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { packagePath } from '../../../src/common/node/paths.ts';
import { commandFor } from '../../../src/results/reproduce.ts';
import { ONCE, scratch, TINY } from '../../support/command.js';
import { withCompiler, withMaps, withRust } from '../../support/needs.js';
import { runCases, unfinished } from '../../support/runs.js';
import { adapter } from '../../support/sources.js';

const hash = (body) => `#include <stdint.h>
  #include <string.h>
  static inline uint64_t hb_hash_bytes(const void *key, size_t bytes, uint64_t seed) { ${body} }`;
const FNV = hash(`uint64_t h = 0xcbf29ce484222325 ^ seed;
  for (size_t i = 0; i < bytes; i++) h = (h ^ ((const unsigned char *)key)[i]) * 0x100000001b3;
  return h ^ h >> 32;`);
const LISTS = readFileSync(packagePath('examples', 'lists.c'), 'utf8');

withCompiler("the hashes suite gives a header's cost and spread on the user's keys", async () => {
  const files = { 'fnv.h': FNV, 'mix.h': hash('return bytes;'), 'keys.txt': range(200).join('k\n') };
  const flags = ['--hash', './fnv.h,mix.h,mix', '--keys', 'keys.txt', '--key-type', 'string', '--table', 'linear'];
  const { data } = await scratch(files).json('run', 'hashes', ...ONCE, ...flags);
  expect(data.cases.map(({ table, hash, status, reason }) => `${table}/${hash} ${reason ?? status}`)).toEqual([
    'linear/fnv linear cannot take a hash of your own; c-linear can, and so can C++ maps',
    expect.stringContaining('linear/mix (2) linear cannot'),
    ...['linear/mix ok', 'c-linear/fnv ok', 'c-linear/mix (2) ok', 'c-linear/mix ok'],
  ]);
  expect(data.cases[5].probes.mean).toBe(data.cases[2].probes.mean);
  expect(data.hashCosts.map(({ hash, keys }) => `${hash} ${keys}`)).toEqual([
    'fnv keys.txt',
    'mix (2) keys.txt',
    'mix keys.txt',
  ]);
  expect(data.hashSpreads.map(({ median }) => (median < 2 ? 'good' : median > 20 && 'bad'))).toEqual([
    'good',
    'bad',
    'good',
  ]);
  expect(commandFor(data, [data.cases[3]])).toMatch(/--hash '?\S.*fnv\.h/);
});

withCompiler("a C++ map calls the header's function, and an edit to it makes another build", async () => {
  const telling = `#include <stdexcept>
    template <class K, class V, class H = std::hash<K>> struct M : std::unordered_map<K, V, H> {
      M() { throw std::runtime_error(std::to_string(H()(K("abc")))); }
    };`;
  const place = scratch({ 't.cpp': adapter('unordered_map', 'M', telling) });
  async function run(factor) {
    place.write('h.h', hash(`return ${factor} * bytes;`));
    return (await place.json('run', ...TINY, '--table', 't.cpp', '--key-type', 'string', '--hash', './h.h')).data;
  }
  const runs = [await run(100), await run(200)];
  expect(runs.map(({ cases }) => cases[0].reason)).toEqual(['it threw: 300', 'it threw: 600']);
  expect(new Set(runs.map(({ tables }) => tables[0].builds['string/h'])).size).toBe(2);
});

withCompiler.each([
  [hash('return oops;'), /bad\.h:3:.*oops/],
  ['static int other(void) { return 0; }', /hb_hash_bytes/],
])('a hash that does not compile is bad input (%#)', async (header, message) => {
  const { code, stderr } = await scratch({ 'bad.h': header }).hashbench(
    'run',
    '--hash',
    'bad.h',
    '--table',
    'c-linear',
  );
  expect(code).toBe(2);
  expect(stderr).toMatch(message);
  expect(stderr).toContain('It must be a header');
});

withMaps('u128 keys run in C and C++, and a table that keeps half of each is caught', async () => {
  const files = { 'lists.c': LISTS, 'half.c': LISTS.replaceAll('hb_key key', 'uint64_t key') };
  const flags = ['--slots', '2^8', '--key-type', 'u128', '--workload', 'hit,miss,churn'];
  const cases = await runCases(files, ...flags, '--table', 'lists.c,dense,half.c,linear,js-map');
  const statuses = cases.filter(({ workload }) => workload === 'hit').map(({ status }) => status);
  expect(statuses).toEqual(['ok', 'ok', 'failed', 'infeasible', 'infeasible']);
  const whole = cases.filter(({ table }) => ['lists', 'dense'].includes(table));
  expect(unfinished(whole)).toEqual([]);
  for (const { id, bytes, entries } of whole) expect(bytes, id).toBeGreaterThanOrEqual(24 * entries);
});

withRust('a Rust table takes u128 keys with a family, and values of any size', async () => {
  const flags = ['--key-type', 'u128', '--value-bytes', '200', '--same-hash', '--workload', 'hit,mixed,iterate'];
  const cases = await runCases({}, '--table', 'rust', '--slots', '2^8', ...flags);
  expect(unfinished(cases)).toEqual([]);
  for (const { id, bytes, entries } of cases) expect(bytes, id).toBeGreaterThanOrEqual(216 * entries);
});

withMaps('--max-load sets the load of a map whose member works', async () => {
  const cases = await runCases(
    {},
    '--table',
    'tsl-robin,c-linear,linear',
    '--entries',
    '900',
    '--max-load',
    '0.3,0.9,0.99',
  );
  expect(cases.flatMap(({ realLoad }) => realLoad?.toFixed(2) ?? [])).toEqual(['0.22', '0.88']);
  expect(cases.filter(({ status }) => status === 'infeasible')).toHaveLength(7);
});

withCompiler('a member that is ignored takes no --max-load, and a set no --value-bytes', async () => {
  const deaf = `template <class K, class V> struct M : std::unordered_map<K, V> {
    float max_load_factor() const { return 0.5; }
    void max_load_factor(float) {}
  };`;
  const set =
    '#include <unordered_set>\ntemplate <class K> using hb_set = std::unordered_set<K>;\n#include "hashbench_map.hpp"';
  const files = { 'deaf.cpp': adapter('unordered_map', 'M', deaf), 'set.cpp': set };
  const flags = ['--slots', '2^8', '--table', 'deaf.cpp,set.cpp', '--max-load', '0.5', '--value-bytes', '24'];
  expect(await runCases(files, ...flags)).toMatchObject([
    { status: 'infeasible', reason: expect.stringContaining('has no effect') },
    { status: 'infeasible', reason: expect.stringContaining('it is a set') },
  ]);
});

withCompiler('fresh memory does not change the probes', async () => {
  const flags = ['--table', 'lists.c', '--slots', '2^8', '--workload', 'insert', '--fresh-memory', 'no,yes'];
  const [reused, fresh] = await runCases({ 'lists.c': LISTS }, ...flags);
  expect(fresh.probes.mean).toBe(reused.probes.mean);
});
