import { expect } from 'vitest';
import { scratch, TINY } from '../../support/command.js';
import { withCompiler } from '../../support/needs.js';
import { adapter } from '../../support/sources.js';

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
    expect(item.bytes / MiB).toBeCloseTo(4, 1);
    expect(item.peakBytes / MiB).toBeCloseTo(4, 1);
    expect(item.bytesExact).toBe(isExact);
    expect(item.allocations).toBe(1);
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
  expect(bytes / entries / 4096).toBeCloseTo(1, 1);
  expect(bytesExact).toBe(isExact);
  expect(peakBytes !== null).toBe(isExact);
  expect(allocations).toBe(1);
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
