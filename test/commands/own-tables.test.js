import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/system/paths.ts';
import { MAIN, scratch, TINY } from '../support/command.js';
import { needs, withCompiler } from '../support/needs.js';

const withGet = (name, body) =>
  `export default { name: ${JSON.stringify(name)}, create: () => new (class extends Map { get(key) { ${body} } })() };`;
const outcomes = ({ cases }) => Object.fromEntries(cases.map(({ table, status, reason }) => [table, reason ?? status]));

test('a table that goes wrong fails alone, by name and with the cause', async () => {
  const files = {
    'throws.mjs': withGet('throws', 'throw new Error("broken")'),
    'null.js': withGet('null', 'throw null'),
    'wrong.ts': withGet('wrong', 'return (super.get(key) as number) + 1'),
    'exits.mjs': withGet('exits', 'process.exit(0)'),
    'idle.mjs': 'export default { name: "idle", create: () => ({ size: 0, get() {}, set() {}, delete() {} }) }',
    'hog.mjs': withGet('hog', 'for (const all = []; ; ) all.push(new Array(1e6).fill(0.5))'),
    'odd.mjs': withGet('a/"b"</script>', 'return super.get(key)'),
  };
  const { json, path } = scratch(files);
  const { code, data, stderr } = await json(
    'run',
    ...TINY,
    '--timeout',
    '120',
    '--table',
    ['linear', ...Object.keys(files)].join(),
    '--out',
    'out',
  );
  expect(outcomes(data)).toEqual({
    linear: 'ok',
    throws: 'it threw: broken',
    null: 'it threw: null',
    wrong: expect.stringContaining('wrong answer'),
    exits: expect.stringContaining('process.exit(0)'),
    idle: expect.stringContaining('wrong answer'),
    hog: expect.stringContaining('out of memory'),
    'a/"b"</script>': 'ok',
  });
  expect([code, existsSync(path('out/report.html'))]).toEqual([3, true]);
  expect(stderr).toMatch(/Failed\n.*\n\nReport: /s);
});

test('a table that loops for ever times out alone', async () => {
  const { data } = await scratch({ 'loops.mjs': withGet('loops', 'for (;;);') }).json(
    'run',
    ...TINY,
    '--timeout',
    '5',
    '--table',
    'loops.mjs,linear',
  );
  expect(outcomes(data)).toEqual({ loops: expect.stringContaining('timed out'), linear: 'ok' });
});

withCompiler('a segmentation fault fails only its own cases', async () => {
  const source = `#include <map>
    template <class K, class V> struct hb_map : std::map<K, V> { auto find(K key) { *(volatile int *)8 = 1; return std::map<K, V>::find(key); } };
    #include "hashbench_map.hpp"`;
  const { code, data } = await scratch({ 'crash.cpp': source }).json('run', ...TINY, '--table', 'crash.cpp,linear');
  expect([code, outcomes(data)]).toEqual([3, { crash: expect.stringContaining('SIGSEGV'), linear: 'ok' }]);
});

withCompiler('each C twin has the probe counts of its kernel', async () => {
  const tables = ['linear', 'quadratic', 'double', 'cuckoo'].flatMap((name) => [name, `c-${name}`]);
  const { data } = await scratch().json(
    'run',
    ...TINY,
    '--table',
    tables.join(),
    '--key-type',
    'u32,u64',
    '--hash',
    'mix,tabulation',
    '--workload',
    'hit,miss,delete',
  );
  const probes = (isTwin) =>
    data.cases.filter(({ table }) => table.startsWith('c-') === isTwin).map(({ probes }) => probes.histogram);
  expect(probes(true)).toHaveLength(48);
  expect(probes(true)).toEqual(probes(false));
});

const HEADERS = ['boost/unordered/unordered_flat_map.hpp', 'absl/container/flat_hash_map.h'];
needs(
  'Boost and Abseil',
  HEADERS.every((header) => existsSync(`/usr/include/${header}`)),
)('the peers run, and give their real bytes and load', async () => {
  const { data } = await scratch().json(
    'run',
    ...TINY,
    '--table',
    'std,boost,absl',
    '--key-type',
    'u32,string',
    '--workload',
    'hit,churn',
  );
  expect(data.cases).toMatchObject(
    Array(12).fill({ status: 'ok', bytes: expect.any(Number), realLoad: expect.any(Number) }),
  );
  expect(data.cases.filter(({ bytes, entries }) => bytes < 8 * entries)).toEqual([]);
  // 256 groups of 15 entries and 16 bytes of tags, and the map's own few words.
  const larger = await scratch().json('run', ...TINY, '--table', 'boost', '--slots', '2^12', '--load', '0.5');
  const { bytes } = larger.data.cases.find(({ entries }) => entries === 2048);
  expect(bytes - 256 * (15 * 8 + 16)).toSatisfy((rest) => rest >= 0 && rest < 200);
});

test('without a compiler a peer is unavailable, and the run passes', async () => {
  const { code, stdout } = await scratch().shell(`"$NODE" "$MAIN" run ${TINY.join(' ')} --table boost,linear --json`, {
    NODE: process.execPath,
    MAIN,
    CXX: 'no-compiler',
  });
  expect([code, outcomes(JSON.parse(stdout))]).toEqual([
    0,
    { boost: expect.stringMatching(/unavailable.*apt install/), linear: 'ok' },
  ]);
});

withCompiler('the examples do every workload', async () => {
  const tables = ['table.ts', 'map.cpp', 'lists.c'].map((name) => packagePath('examples', name));
  const { data } = await scratch().json(
    'run',
    ...TINY,
    ...tables.flatMap((table) => ['--table', table]),
    '--workload',
    'hit,miss,chain,insert,delete,churn,iterate,mixed',
  );
  expect(data.cases).toMatchObject(Array(24).fill({ status: 'ok' }));
});

needs("Debian's wamerican", existsSync('/usr/share/dict/american-english'))('a real word list runs', async () => {
  const { data } = await scratch().json(
    'run',
    ...TINY,
    '--table',
    'linear,trie,js-map',
    '--keys',
    '/usr/share/dict/american-english',
    '--workload',
    'miss',
  );
  expect(data.cases).toMatchObject(Array(3).fill({ status: 'ok', keyType: 'string' }));
  expect(data.cases[0].entries).toBeGreaterThan(100_000);
});
