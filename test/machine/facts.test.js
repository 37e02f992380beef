import { expect, test } from 'vitest';
import { cachesToSimulate } from '../../src/analysis/hardware/cache-levels.ts';
import { CPUS } from '../../src/common/node/system-files.ts';
import { cgroupAvailableBytes, cpuQuota } from '../../src/machine/cgroups.ts';
import { separateCores } from '../../src/machine/cores.ts';
import { scaleMultiplexed } from '../../src/machine/counters.ts';
import { perInstance } from '../../src/machine/facts.ts';
import { activityWarnings, settingWarnings } from '../../src/machine/noise.ts';
import {
  findHeap,
  hugePageBytes,
  listMappings,
  pageBytes,
  whyMallocPagesUnavailable,
} from '../../src/machine/pages.ts';
import { eventFor } from '../../src/machine/perf-events.ts';
import { appleCaches, windowsCaches } from '../../src/machine/reported-caches.ts';
import { scratch, TINY } from '../support/command.js';

const files = (entries) => (path) => entries[path] ?? null;
const siblings = (lists) =>
  Object.fromEntries(lists.map((list, cpu) => [`${CPUS}/cpu${cpu}/topology/thread_siblings_list`, list]));
const allowed = (list) => ({ '/proc/self/status': `Cpus_allowed_list:\t${list}` });

test('workers get separate, allowed cores of one kind', () => {
  const hybrid = { ...siblings(['0-1', '0-1', '2-3', '2-3', '4', '5']), '/sys/devices/cpu_core/cpus': '0-3' };
  expect(separateCores(files({ ...hybrid, ...allowed('0-5') }))).toEqual([0, 2]);
  expect(separateCores(files({ ...hybrid, ...allowed('1,4') }))).toEqual([1]);
  expect(separateCores(files({ ...hybrid, ...allowed('4-5') }))).toEqual([4, 5]);
});

test("a parent group's quota counts", () => {
  expect(
    cpuQuota(
      files({
        '/proc/self/cgroup': '0::/a/b',
        '/sys/fs/cgroup/a/b/cpu.max': 'max 100000',
        '/sys/fs/cgroup/a/cpu.max': '150000 100000',
      }),
    ),
  ).toBe(1.5);
  expect(cpuQuota(files({}))).toBeNull();
});

test('no network interface is looked at', async () => {
  const spy = `const os = require('node:os'); os.networkInterfaces = () => process.exit(9); require('node:module').syncBuiltinESMExports();`;
  const { write, shell } = scratch();
  const env = { SPY: write('spy.cjs', spy) };
  expect((await shell(`"$NODE" -r "$SPY" "$MAIN" run ${TINY.join(' ')}`, env)).code).toBe(0);
});

test("lscpu's sums become one instance", () => {
  expect(perInstance(2 * 2 ** 20, { bytes: 1.25 * 2 ** 20, instances: 2 })).toBe(1.25 * 2 ** 20);
  expect(perInstance(8 * 32768, { bytes: 32768, instances: 8 })).toBe(32768);
  expect(perInstance(8 * 32768, { bytes: null, instances: null })).toBeNull();
});

test('each source of noise is named, and a quiet machine has none', () => {
  const read = files({
    ...siblings(['0,4']),
    [`${CPUS}/cpufreq/boost`]: '1',
    '/sys/fs/cgroup/cpu.max': '50000 100000',
  });
  expect(settingWarnings({ governor: 'powersave', virtual: true, usableCores: 4 }, 0, read).join()).toMatch(
    /governor.*Turbo.*SMT.*virtual.*quota/,
  );
  expect(settingWarnings({ governor: 'performance', virtual: false }, 0, files({}))).toEqual([]);
  expect(
    activityWarnings({ wall: 0, busy: 0, own: 0, stolen: 0 }, { wall: 1000, busy: 1900, own: 900, stolen: 100 }).join(),
  ).toMatch(/1\.0 cores.*10%/);
});

test('a multiplexed count is scaled, and one that never ran is null', () => {
  expect(scaleMultiplexed(100, 10, 5)).toBe(200);
  expect(scaleMultiplexed(0, 10, 0)).toBeNull();
});

test("a job's memory limit is found on an ancestor, in both versions of cgroups", () => {
  const job = (folder, limit, usage, cached) => ({
    [`${folder}/${limit}`]: '1000',
    [`${folder}/${usage}`]: '300',
    [`${folder}/memory.stat`]: `anon 200\n${cached} 100`,
  });
  const unified = {
    '/proc/self/cgroup': '0::/job_1/step_0/task_0',
    '/sys/fs/cgroup/job_1/step_0/task_0/memory.max': 'max',
    ...job('/sys/fs/cgroup/job_1', 'memory.max', 'memory.current', 'inactive_file'),
  };
  const legacy = {
    '/proc/self/cgroup': '5:cpu,cpuacct:/\n4:memory:/job_1/step_0',
    '/sys/fs/cgroup/memory/job_1/step_0/memory.limit_in_bytes': '9223372036854771712',
    ...job('/sys/fs/cgroup/memory/job_1', 'memory.limit_in_bytes', 'memory.usage_in_bytes', 'total_inactive_file'),
  };
  expect(cgroupAvailableBytes(files(unified))).toBe(800);
  expect(cgroupAvailableBytes(files(legacy))).toBe(800);
  expect(cgroupAvailableBytes(files({}))).toBeNull();
});

test.each([
  ['vendor_id\t: GenuineIntel\ncpu family\t: 6', { type: 3, config: 0x10002, unit: 0 }],
  ['CPU implementer\t: 0x41', { type: 3, config: 0x10002, unit: 0 }],
  ['vendor_id\t: AuthenticAMD\ncpu family\t: 25', { type: 4, config: 0x4843, unit: 0 }],
  ['vendor_id\t: AuthenticAMD\ncpu family\t: 21', undefined],
])('last-level misses are of the last level on %j', (cpuinfo, event) => {
  expect(eventFor('lastLevelMisses', 0, files({ '/proc/cpuinfo': cpuinfo }))).toEqual(event);
});

test("on a hybrid processor an event names its core's unit", () => {
  const unit = (name, cpus, type) => ({
    [`/sys/bus/event_source/devices/${name}/cpus`]: cpus,
    [`/sys/bus/event_source/devices/${name}/type`]: type,
  });
  const read = files({ ...unit('cpu_core', '0-7', '4'), ...unit('cpu_atom', '8-15', '10') });
  expect(eventFor('cycles', 2, read).unit).toBe(4);
  expect(eventFor('l1Misses', 9, read).unit).toBe(10);
  expect(eventFor('pageFaults', 9, read).unit).toBe(0);
});

test('pages and lines may be larger than on x64', () => {
  const read = files({
    '/proc/self/smaps': 'Size:  128 kB\nKernelPageSize:       64 kB',
    '/sys/kernel/mm/transparent_hugepage/hpage_pmd_size': '536870912',
  });
  expect(pageBytes(read)).toBe(2 ** 16);
  expect(hugePageBytes(read)).toBe(2 ** 29);
  const caches = [{ level: 1, reportedBytes: 2 ** 17, measuredBytes: 120_000 }];
  expect(cachesToSimulate({ lineBytes: 128, caches })[0]).toEqual({ bytes: 2 ** 17, ways: 8, lineBytes: 128 });
});

test('the heap holds a table that made no mapping grow, unless malloc has moved on to anonymous mappings', () => {
  const smaps = [
    '1000000-1200000 rw-p 00000000 00:00 0    [heap]',
    '1200000-5000000 rw-p 00000000 00:00 0    [heap]',
    '7f0000000000-7f0004000000 rw-p 00000000 00:00 0 ',
  ];
  const mappings = listMappings(files({ '/proc/self/smaps': smaps.join('\n') }));
  expect(findHeap(mappings, 0x4000010).map(({ start }) => start)).toEqual([0x1000000, 0x1200000]);
  expect(findHeap(mappings, 0x7f0000000010)).toEqual([]);
});

test("Apple's and Windows's caches are one fast core's", () => {
  const sysctl =
    'hw.cachelinesize: 128\nhw.l1dcachesize: 65536\nhw.l2cachesize: 4194304\nhw.perflevel0.l1dcachesize: 131072\nhw.perflevel0.l2cachesize: 12582912';
  expect(appleCaches(sysctl)).toEqual({ bytes: [131072, 12582912, null], lineBytes: 128 });
  const cache = (cores, level, kibibytes, type) =>
    Buffer.from(new Uint32Array([cores, 0, 2, 0, level | (64 << 16), 1024 * kibibytes, type, 0]).buffer);
  const records = [
    cache(4, 1, 32, 2),
    cache(4, 1, 64, 1),
    cache(12, 2, 2048, 0),
    cache(3, 1, 48, 2),
    cache(3, 2, 1280, 0),
    cache(15, 3, 12288, 0),
  ];
  expect(windowsCaches(Buffer.concat(records))).toEqual({
    bytes: [48, 1280, 12288].map((size) => 1024 * size),
    lineBytes: 64,
  });
});

test('huge pages reach malloc from glibc 2.35', () => {
  const under = (version) => whyMallocPagesUnavailable({ glibcVersion: version && (() => version) });
  expect(under('2.28')).toBeTruthy();
  expect(under('2.4')).toBeTruthy();
  expect(under(undefined)).toBeTruthy();
  expect(under('2.35')).toBeFalsy();
  expect(under('2.41')).toBeFalsy();
});

test("on Arm an event is taken from its core's own unit, and a TLB miss is a walk", () => {
  const units = {
    armv8_cortex_a55: ['0-3', '8', { l1d_cache_refill: 3 }],
    armv8_cortex_a76: ['4-7', '9', { dtlb_walk: 0x34 }],
  };
  const read = (path) => {
    const [unit, file, event] = path.split('/').slice(5);
    const [cpus, type, events] = units[unit] ?? [];
    return { cpus, type, events: events?.[event] && `event=0x${events[event].toString(16)}` }[file] ?? null;
  };
  const event = (name, cpu) => eventFor(name, cpu, read, Object.keys(units));
  expect(event('tlbMisses', 5)).toEqual({ type: 9, config: 0x34, unit: 0 });
  expect(event('tlbMisses', 1)).toBeUndefined();
  expect(event('l1Misses', 1)).toEqual({ type: 8, config: 3, unit: 0 });
});
