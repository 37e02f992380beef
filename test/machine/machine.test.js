import { expect, test } from 'vitest';
import { cpuQuota, separateCores } from '../../src/machine/cores.ts';
import { Counters, EVENT_NAMES, scaled } from '../../src/machine/counters.ts';
import { perInstance } from '../../src/machine/facts.ts';
import { activityWarnings, settingWarnings } from '../../src/machine/noise.ts';
import { CPUS } from '../../src/system/system-files.ts';
import { MAIN, scratch, TINY } from '../support/command.js';
import { needs } from '../support/needs.js';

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
  const env = { NODE: process.execPath, MAIN, SPY: write('spy.cjs', spy) };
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
  expect([scaled(100, 10, 5), scaled(0, 10, 0)]).toEqual([200, null]);
});

const counters = new Counters(EVENT_NAMES);

needs('perf_event_open', !counters.missing.has('pageFaults'))('events are counted between start and stop alone', () => {
  const touch = () => Buffer.alloc(2 ** 26).fill(1);
  counters.start();
  touch();
  counters.stop();
  const counts = counters.read();
  expect(counts.pageFaults).toBeGreaterThanOrEqual(30);
  expect(counts.taskClockNs).toBeGreaterThan(0);
  for (const name of EVENT_NAMES) expect(counts[name] === null || !counters.missing.has(name)).toBe(true);
  touch();
  counters.start();
  counters.stop();
  expect(counters.read().pageFaults).toBeLessThan(counts.pageFaults / 2);
});
