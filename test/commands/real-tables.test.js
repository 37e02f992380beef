// Tables that others wrote, and memory however it is allocated.
import { existsSync } from 'node:fs';
import { expect } from 'vitest';
import { packagePath } from '../../src/system/paths.ts';
import { scratch, TINY } from '../support/command.js';
import { needs, withCompiler, withRust } from '../support/needs.js';

const HEADERS = ['tsl/robin_map.h', 'tsl/hopscotch_map.h', 'sparsehash/sparse_hash_map'];
const withMaps = needs(
  "Debian's robin-map, hopscotch-map and sparsehash",
  HEADERS.every((header) => existsSync(`/usr/include/${header}`)),
);
const EVERY = ['--workload', 'hit,miss,chain,aged,insert,grow,copy,delete,churn,iterate,mixed'];
const adapter = (header, name, body = '') =>
  `#include <${header}>\n${body}\ntemplate <class Key, class Value> using hb_map = ${name}<Key, Value>;\n#include "hashbench_map.hpp"\n`;
const notTimed = ({ data }) =>
  data.cases.filter(({ status }) => status !== 'ok').map(({ id, reason }) => `${id}: ${reason}`);
const TRACE = 'set,4294967295\nset,4294967294\nset,0\nget,4294967295\ndel,4294967294\nget,4294967294\nget,0\n';

withMaps('packaged maps run every workload with the three-line adapter, with any key', async () => {
  const { json } = scratch({
    'hop.cpp': adapter(HEADERS[1], 'tsl::hopscotch_map'),
    'sparse.cpp': adapter(HEADERS[2], 'google::sparse_hash_map'),
    'log.csv': TRACE,
  });
  const run = await json(
    'run',
    ...TINY,
    ...EVERY,
    '--trace',
    'log.csv',
    '--table',
    'hop.cpp,sparse.cpp,tsl-robin,dense,pbds',
  );
  expect([run.data.cases.length, ...notTimed(run)]).toEqual([60]);
  expect(
    notTimed(await json('run', ...TINY, '--key-type', 'string', '--workload', 'churn', '--table', 'dense,pbds')),
  ).toEqual([]);
});

withMaps('--same-hash gives C++ tables the family, and without it they keep their own', async () => {
  const ids = async (...flags) => {
    const run = await scratch().json('run', ...TINY, '--table', 'std,tsl-robin,pbds', '--hash', 'tabulation', ...flags);
    return [...run.data.cases.map(({ hash }) => hash), ...notTimed(run)];
  };
  expect([await ids(), await ids('--same-hash')]).toEqual([Array(3).fill('own'), Array(3).fill('tabulation')]);
});

withCompiler('a class that does not fit is told what it lacks, first', async () => {
  const body = 'template <class K, class V> struct M : std::map<K, V> { void erase() {} };';
  const { code, stderr } = await scratch({ 't.cpp': adapter('map', 'M', body) }).hashbench(
    'run',
    ...TINY,
    '--table',
    't.cpp',
  );
  expect([code, stderr.split('\n')[0]]).toEqual([
    2,
    expect.stringMatching(/the class has no erase\(key\) or remove\(key\)\.$/),
  ]);
});

const MiB = 2 ** 20;
const WAYS = [
  ['malloc', 'void *p = malloc(4 << 20); ~Extra() { free(p); }', true],
  ['aligned new', 'struct alignas(256) B { char c[4 << 20]; } *p = new B; ~Extra() { delete p; }', true],
  ['the standard library', 'std::pmr::string p = std::pmr::string(4 << 20, 0);', true],
  ['mmap', 'void *p = mmap(0, 4 << 20, 3, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0); ~Extra() { munmap(p, 4 << 20); }', true],
  [
    'a static array',
    'Extra() { static volatile char p[4 << 20]; for (int i = 0; i < 4 << 20; i += 512) p[i] = 1; }',
    false,
  ],
];

for (const [way, members, isExact] of WAYS) {
  withCompiler(`4 MiB from ${way} is counted`, async () => {
    const body = `#include <memory_resource>\n#include <string>\n#include <sys/mman.h>\nstruct Extra { ${members} };\ntemplate <class K, class V> struct M : std::map<K, V> { Extra extra; };`;
    const [item] = (
      await scratch({ 't.cpp': adapter('map', 'M', body) }).json(
        'run',
        ...TINY,
        '--table',
        't.cpp',
        '--workload',
        'insert',
      )
    ).data.cases;
    expect([item.bytes / MiB, item.peakBytes / MiB, item.bytesExact, item.allocations]).toEqual([
      expect.closeTo(4, 1),
      expect.closeTo(4, 1),
      isExact,
      1,
    ]);
  });
}

withCompiler.each([
  ['3, MAP_PRIVATE', true],
  ['3, MAP_PRIVATE | MAP_NORESERVE', false],
  ['0, MAP_PRIVATE', false],
  ['0, MAP_SHARED', false],
])('a table that maps its own pages (%s) is weighed, and is said to pay for them', async (how, isExact) => {
  const body = `#include <cstring>\n#include <sys/mman.h>
    template <class T> struct Pages {
      using value_type = T;
      Pages() = default;
      template <class U> Pages(Pages<U>) {}
      bool operator==(const Pages &) const = default;
      T *allocate(size_t) { void *p = mmap(0, 4096, ${how} | MAP_ANONYMOUS, -1, 0); mprotect(p, 4096, 3); return (T *)memset(p, 0, 4096); }
      void deallocate(T *p, size_t) { munmap(p, 4096); }
    };
    template <class K, class V> using M = std::map<K, V, std::less<K>, Pages<std::pair<const K, V>>>;`;
  const { json } = scratch({ 't.cpp': adapter('map', 'M', body) });
  const { cases, run } = (await json('run', ...TINY, '--table', 't.cpp', '--workload', 'grow')).data;
  const [{ bytes, entries, bytesExact, peakBytes, allocations }] = cases;
  expect([bytes / entries / 4096, bytesExact, peakBytes !== null, allocations]).toEqual([
    expect.closeTo(1, 1),
    isExact,
    isExact,
    1,
  ]);
  expect(String(run.warnings)).toContain('calls mmap');
});

withCompiler("a twin's bytes and peak are its kernel's, and its own small record", async () => {
  const { data } = await scratch().json(
    'run',
    ...TINY.slice(0, 4),
    '--table',
    'linear,c-linear',
    '--workload',
    'grow',
    '--slots',
    '2^14',
  );
  const [kernel, twin] = data.cases;
  for (const field of ['bytes', 'peakBytes']) expect(Math.abs(twin[field] - kernel[field])).toBeLessThan(1024);
});

withCompiler('large values reach the four schemes, C and C++', async () => {
  const tables = `linear,quadratic,double,cuckoo,c-linear,std,${packagePath('examples', 'lists.c')}`;
  const run = await scratch().json(
    'run',
    ...TINY,
    '--table',
    tables,
    '--value-bytes',
    '56',
    '--workload',
    'churn,mixed',
  );
  expect(notTimed(run)).toEqual([]);
  for (const { id, bytes, entries } of run.data.cases) expect(bytes / entries, id).toBeGreaterThanOrEqual(64);
  expect(run.data.cases[0].id).toBe('linear/mix/u64/uniform/churn/2^8/0.45/v56');
});

withRust("Rust's HashMap runs every workload, and the starter takes hashbench's hash", async () => {
  const { json, hashbench, write } = scratch({ 'log.csv': TRACE });
  const run = await json('run', ...TINY, ...EVERY, '--trace', 'log.csv', '--table', 'rust', '--key-type', 'u32,string');
  expect([run.data.cases.length, ...notTimed(run)]).toEqual([24]);
  await hashbench('init', '--language', 'rust');
  const { data } = await json('run', ...TINY, '--table', 'table.rs', '--key-type', 'u64', '--same-hash');
  expect(data.cases).toMatchObject([{ status: 'ok', hash: 'mix', bytesExact: true }]);
  write('bad.rs', 'type Map<K, V> = std::marker::PhantomData<(K, V)>;\ninclude!(env!("HASHBENCH"));');
  expect((await hashbench('run', ...TINY, '--table', 'bad.rs')).stderr.split('\n')[0]).toMatch(
    /the type has no \w+\(\)/,
  );
});
