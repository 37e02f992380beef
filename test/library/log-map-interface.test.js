// Each call of a Map or a Set is replayed, is free, or is reported.

import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/common/node/paths.ts';
import { readTrace } from '../../src/keys/traces/read.ts';
import { scratch } from '../support/command.js';

const IMPORT = `import { logMap } from '${pathToFileURL(packagePath('dist', 'src', 'library', 'log-map.js'))}';`;
const LOOP = 'first,1,0 iterate,,0';
const REPORTED_SET_METHODS =
  'union intersection difference symmetricDifference isSubsetOf isSupersetOf isDisjointFrom'.split(' ');

/** What each statement adds to the log of `map`, a Map, or of `set`, a Set. Each has the keys 1 to 6. `log` logs another map. */
const CALLS = {
  'map.get(2)': 'get,2,0',
  'map.has(9)': 'get,9,0',
  'map.set(9, 0)': 'set,9,0',
  'map.delete(2)': 'delete,2,0',
  'map.clear()': 'clear,,0',
  'map.forEach(() => {})': 'iterate,,0',
  'map.getOrInsert(9, 0)': 'upsert,9,0',
  'map.getOrInsertComputed(9, () => 0)': 'upsert,9,0',
  'map.size; map.constructor; map[Symbol.toStringTag]; map.keys()': '',
  '[...map.keys()]': LOOP,
  'Array.from(map.values())': LOOP,
  'Object.fromEntries(map.entries())': LOOP,
  'for (const _ of map[Symbol.iterator]());': LOOP,
  'map.keys().next()': 'first,1,0',
  'const [a, b] = map': 'first,1,0 # left out: 1 partial loops',
  'for (const [key] of map) map.delete(key)':
    'first,1,0 delete,1,0 delete,2,0 delete,3,0 iterate,,0 delete,4,0 delete,5,0 delete,6,0',
  'new Map(map)': `${LOOP} # left out: 1 copies into maps that are not logged`,
  'map.get({}); map.get(0.5)': 'get,?o0,0 get,?0.5,0 # left out: 2 keys that are not plain integers or strings',
  'log(new Map(map)).get(1)': 'copy,0,1 get,1,1',
  'log(new Map([...map]))': 'copy,0,1',
  'log(new Map([...map].slice(5)))': `${LOOP} set,6,1`,
  'log(Map.groupBy([7, 8, 9], (key) => key % 2))': 'set,1,1 set,0,1',
  'Map.prototype.set.call(map, 9, 0); map.get(9)': 'get,9,0 # left out: 1 changes that bypassed the logged methods',
  'set.add(9); set.has(9); set.delete(9)': 'set,9,0 get,9,0 delete,9,0',
  'set.forEach(() => {}); set.clear(); set.size': 'iterate,,0 clear,,0',
  '[...set]': LOOP,
  'log(new Set(set))': 'copy,0,1',
  ...Object.fromEntries(
    REPORTED_SET_METHODS.map((name) => [`set.${name}(new Set())`, `# left out: 1 calls of ${name}()`]),
  ),
  'log(new WeakMap()).has(Map)':
    "get,?o1,1 # left out: 1 weak maps' removals by the garbage collector # left out: 1 keys that are not plain integers or strings",
  'log(new Recent([[5, 0]])).get(5); new Recent([[6, 0]]).get(6)': 'set,5,1 get,5,1 delete,5,1 set,5,1',
  'log(new Wrapper()).get(5)': "get,5,1 # left out: 1 custom maps' inner work, such as evictions",
};

/** Methods that an older Node lacks are supplied, as a program's polyfill would. */
const PRELUDE = `${IMPORT}
  const { has, get, set: put } = Map.prototype;
  Map.prototype.getOrInsert ??= function (key, value) { return has.call(this, key) ? get.call(this, key) : put.call(this, key, value) && value; };
  Map.prototype.getOrInsertComputed ??= function (key, make) { return Map.prototype.getOrInsert.call(this, key, make(key)); };
  Map.groupBy ??= (items, keyOf) => new Map(items.map((item) => [keyOf(item), [item]]));
  for (const name of ${JSON.stringify(REPORTED_SET_METHODS)}) Set.prototype[name] ??= () => {};
  class Recent extends Map {
    get(key) { const value = super.get(key); this.delete(key); super.set(key, value); return value; }
  }
  class Wrapper extends Map {
    #inner = new Map();
    get size() { return this.#inner.size; }
    get(key) { return this.#inner.get(key); }
  }
  const KEYS = [1, 2, 3, 4, 5, 6];`;

async function run(program) {
  const { shell, path } = scratch({ 'program.mjs': `${PRELUDE}\n${program}` });
  expect((await shell('"$NODE" program.mjs')).stderr).toBe('');
  return path;
}

test('each call is replayed, is free, or is reported', async () => {
  const calls = Object.keys(CALLS);
  const blocks = calls.map((call, index) => {
    const made = /^(?:set\.|\[\.\.\.set|log\(new Set)/.test(call)
      ? 'set = log(new Set(KEYS))'
      : 'map = log(new Map(KEYS.map((key) => [key, 0])))';
    return `{ const log = (each) => logMap(each, 'log${index}'); const ${made}; ${call}; }`;
  });
  const path = await run(`process.setMaxListeners(0);\n${blocks.join('\n')}`);
  function added(index) {
    const text = readFileSync(path(`log${index}`), 'utf8');
    return text
      .split('set,6,0\n')[1]
      .replaceAll(/^# (?:end|note:.*)\n/gm, '')
      .trim()
      .replaceAll('\n', ' ');
  }
  expect(Object.fromEntries(calls.map((call, index) => [call, added(index)]))).toEqual(CALLS);
});

test("those calls cover this Node's Map", () => {
  const names = Reflect.ownKeys(Map.prototype).map((name) => name.description ?? `.${name}`);
  expect(names.filter((name) => !Object.keys(CALLS).join().includes(name))).toEqual([]);
});

test('a loop that adds entries as it goes is replayed with about as many visits', async () => {
  const path = await run(`const seen = logMap(new Set([1]), 'log');
    for (const key of seen) if (key < 500) seen.add(2 * key).add(2 * key + 1);`);
  let size = 0;
  let visits = 0;
  for (const line of readFileSync(path('log'), 'utf8').split('\n')) {
    if (line.startsWith('set')) size++;
    if (line.startsWith('iterate')) visits += size;
  }
  expect(size).toBe(999);
  expect(Math.abs(visits - size)).toBeLessThanOrEqual(size / 2);
});

test('snapshots are copies that live until their last use', async () => {
  const path = await run(`const map = logMap(new Map(KEYS.map((key) => [String(key), 0])), 'log');
    for (let turn = 0; turn < 100; turn++) logMap(new Map(map), 'log').has('3');`);
  expect((await readTrace(path('log'), {})).summary).toMatchObject({ sets: 6, iterations: 0, hits: 100, maps: 2 });
});
