import { expect, test } from 'vitest';
import {
  cachesToSimulate,
  findLevelName,
  findLevels,
  withCorrectedLevels,
  withLevels,
} from '../../../src/analysis/hardware/cache-levels.ts';
import { cacheWarnings } from '../../../src/analysis/hardware/cache-warnings.ts';
import { range } from '../../../src/common/collections.ts';
import { Random } from '../../../src/common/random.ts';
import { GiB, KiB, MiB } from '../../../src/common/units.ts';
import { curveEnd } from '../../../src/machine/probes.ts';
import { cacheRows } from '../../../src/report/machine-rows.ts';
import { machineSchema } from '../../../src/results/machine-schema.ts';
import recorded from '../../fixtures/latency-curve.json';

/** Past a cache's size, the share of loads that it still serves falls off. */
function curve(steps, first = 1) {
  return range(65).map((quarter) => {
    const bytes = 4 * KiB * 2 ** (quarter / 4);
    return { bytes, ns: steps.reduce((ns, [size, extra]) => ns + extra * Math.max(1 - (size / bytes) ** 3, 0), first) };
  });
}

function expectSizes(points, sizes) {
  const found = findLevels(points)
    .caches.slice(0, sizes.length + 1)
    .map((cache) => cache.measuredBytes);
  for (const [level, size] of sizes.entries())
    expect(Math.abs(Math.log(found[level] / size))).toBeLessThan(Math.log(1.5));
  return found;
}

const THREE = [
  [32 * KiB, 3],
  [MiB, 11],
  [16 * MiB, 80],
];
const SIZES = THREE.map(([size]) => size);

test('three levels', () => expect(expectSizes(curve(THREE), SIZES)).toHaveLength(3));

test('two levels', () =>
  expect(
    expectSizes(
      curve([
        [128 * KiB, 4],
        [12 * MiB, 100],
      ]),
      [128 * KiB, 12 * MiB],
    ),
  ).toHaveLength(2));

test("a TLB's step is not a cache", () =>
  expect(expectSizes(curve([...THREE, [256 * KiB, 1.8], [64 * MiB, 120]]), SIZES)).toHaveLength(3));

test('noise and spikes', () => {
  for (const seed of range(50)) {
    const random = new Random(seed, 'curve');
    expectSizes(
      curve(THREE).map(({ bytes, ns }) => ({
        bytes,
        ns: ns * (1 + 0.15 * random.fraction()) * (random.below(15) === 0 ? 3 : 1),
      })),
      SIZES,
    );
  }
});

test("a virtual machine's recorded curve", () => expectSizes(recorded.latency, recorded.getconf));

test('no curve gives no levels', () => expect(findLevels([])).toEqual({ caches: [], memoryLatencyNs: null }));

/** A point an octave, through caches given as [size, latency]. With a `hardness` of 1 they replace lines at random. */
function hierarchy(caches, memoryNs, { end = 128 * MiB, hardness = 3 } = {}) {
  return range(Math.log2(end / (4 * KiB)) + 1).map((octave) => {
    const bytes = 4 * KiB * 2 ** octave;
    const served = (size) => Math.min((size / bytes) ** hardness, 1);
    return { bytes, ns: caches.reduceRight((beyond, [size, ns]) => beyond + served(size) * (ns - beyond), memoryNs) };
  });
}

/** `sizes` has each expected level's size, by its number. */
function expectLevels({ caches }, sizes) {
  expect(caches.map(({ level }) => String(level))).toEqual(Object.keys(sizes));
  for (const { level, measuredBytes } of caches)
    expect(Math.abs(Math.log2(measuredBytes / sizes[level]))).toBeLessThan(1);
}

const L1 = [32 * KiB, 1];
const DESKTOP = [L1, [MiB, 4], [16 * MiB, 14]];
const BY_LEVEL = { 1: 32 * KiB, 2: MiB, 3: 16 * MiB };

test.each([2, 3, 4])('an L3 of %i times L2 is found, though it has no plateau', (times) => {
  const points = hierarchy([L1, [MiB, 5], [times * MiB, 18]], 110);
  expectLevels(findLevels(points, [32 * KiB, MiB, times * MiB]), { ...BY_LEVEL, 3: times * MiB });
});

test.each([1, 3, 8])('an edge of hardness %i is not taken for a reported cache that is not there', (hardness) => {
  const points = hierarchy([L1, [MiB, 5]], 110, { hardness });
  for (const reported of [[], [32 * KiB, MiB, 3 * MiB], [32 * KiB, MiB, 32 * MiB]])
    expectLevels(findLevels(points, reported), { 1: 32 * KiB, 2: MiB });
});

test('the name of a level that is not seen does not pass to the next', () => {
  const points = hierarchy([L1, [8 * MiB, 14]], 110);
  for (const l2 of [256 * KiB, null])
    expectLevels(findLevels(points, [32 * KiB, l2, 8 * MiB]), { 1: 32 * KiB, 3: 8 * MiB });
});

test('wrong or missing reports move no size', () => {
  const points = hierarchy(DESKTOP, 90);
  expectLevels(findLevels(points), BY_LEVEL);
  for (const reported of [...[1 / 4, 1, 4].map((factor) => SIZES.map((size) => factor * size)), SIZES.slice(0, 2)])
    expect(findLevels(points, reported)).toEqual(findLevels(points));
});

test('a system cache that is not reported is kept', () => {
  const points = hierarchy([L1, [MiB, 4], [8 * MiB, 12], [64 * MiB, 36]], 130, { end: GiB });
  expectLevels(findLevels(points, [32 * KiB, MiB, 8 * MiB]), { ...BY_LEVEL, 3: 8 * MiB, 4: 64 * MiB });
});

test('a slow L3 is a cache, and memory that is faster than it is memory', () => {
  const server = findLevels(hierarchy([L1, [MiB, 5], [32 * MiB, 56]], 95, { end: GiB }), [32 * KiB, MiB, 32 * MiB]);
  expectLevels(server, { ...BY_LEVEL, 3: 32 * MiB });
  expect(server.memoryLatencyNs).toBeCloseTo(95, -1);
  const desktop = findLevels(hierarchy(DESKTOP, 44));
  expectLevels(desktop, BY_LEVEL);
  expect(desktop.memoryLatencyNs).toBeCloseTo(44, -1);
});

test('a curve that ends inside the last-level cache gives it no size, and no memory', () => {
  const points = hierarchy([L1, [2 * MiB, 5], [300 * MiB, 55]], 140, { end: 256 * MiB });
  const { caches, memoryLatencyNs } = findLevels(points, [32 * KiB, 2 * MiB, 300 * MiB]);
  expect(caches.at(-1).level).toBe(3);
  expect(caches.at(-1).measuredBytes).toBe(null);
  expect(memoryLatencyNs).toBe(null);
});

test('any curve and any reports give rising levels, sizes and latencies', () => {
  const random = new Random(1, 'any curve');
  for (const _ of range(500)) {
    let ns = 0.5;
    const points = range(1 + random.below(18)).map((octave) => {
      ns *= 0.9 + 3 * random.fraction() ** 4;
      return { bytes: 4 * KiB * 2 ** octave, ns };
    });
    const reported = range(random.below(4)).map((index) => 16 * KiB * 2 ** (4 * index + random.below(5)));
    const { caches } = findLevels(points, reported);
    for (const field of ['level', 'measuredBytes', 'latencyNs']) {
      const values = caches.flatMap((cache) => cache[field] ?? []);
      expect(values.every((value, index) => value > (values[index - 1] ?? 0))).toBe(true);
    }
  }
});

const reporting = (sizes, latency = []) =>
  machineSchema.parse({ latency, caches: sizes.map((reportedBytes, index) => ({ level: index + 1, reportedBytes })) });
const places = (machine) => [16 * KiB, 8 * MiB, 200 * MiB, GiB].map((bytes) => findLevelName(machine, bytes));
const LARGE = [32 * KiB, MiB, 300 * MiB];

test('a table that fits in a cache is never in memory', () => {
  expect(places(reporting(LARGE))).toEqual(['L1', 'L3', 'L3', 'memory']);
  const cut = hierarchy([L1, [MiB, 4], [300 * MiB, 30]], 120, { end: 32 * MiB });
  expect(places(withLevels(reporting(LARGE, cut)))).toEqual(['L1', 'L3', 'L3', 'memory']);
  expect(places(withLevels(reporting([], cut)))).toEqual(['L1', 'L3', null, null]);
  expect(places(reporting([]))).toEqual([null, null, null, null]);
});

test("the neighbours' part of a shared cache is neither that cache nor memory", () => {
  const machine = withLevels(reporting(LARGE, hierarchy(DESKTOP, 120)));
  expect(places(machine)).toEqual(['L1', 'L3', 'L3 or memory', 'memory']);
  expect(cachesToSimulate(machine)[2].bytes).toBeLessThan(32 * MiB);
  expect(cacheWarnings({ machine, run: { leftOut: {} } })).toEqual([expect.stringMatching(/^L3 .*300 MiB.*shared/)]);
});

test('a table that fills the reported L3 is not said to be in it, where the core got less', () => {
  const caches = [{ level: 3, reportedBytes: 32 * MiB, measuredBytes: 19 * MiB, measurements: [19 * MiB, 30 * MiB] }];
  const machine = { caches, latency: [], memoryLatencyNs: 120 };
  expect([16, 32, 64].map((size) => findLevelName(machine, size * MiB))).toEqual(['L3', 'L3 or memory', 'memory']);
});

test('a reported level that the curve lacks is "not seen"', () => {
  const machine = withLevels(reporting(LARGE, hierarchy([L1, [MiB, 4]], 120)));
  expect(cacheRows(machine)[2].slice(0, 2)).toEqual(['L3', 'not seen']);
  expect(findLevelName(machine, 8 * MiB)).toBe('L3 or memory');
});

test('the probes reach four times the last-level cache within the free memory, and the simulation holds it', () => {
  expect([32 * MiB, 300 * MiB].map((cache) => curveEnd(256 * MiB, 64 * GiB, cache))).toEqual([256 * MiB, 1200 * MiB]);
  expect(curveEnd(256 * MiB, 600 * MiB, 300 * MiB)).toBe(200 * MiB);
  const { bytes } = cachesToSimulate(reporting(LARGE))[2];
  expect(bytes >= 300 * MiB && bytes < 340 * MiB).toBe(true);
});

test('stored levels are replaced only where their curve shows others', () => {
  const right = withLevels(reporting([32 * KiB, MiB, 3 * MiB], hierarchy([L1, [MiB, 5], [3 * MiB, 18]], 110)));
  const [first, second, third] = right.caches;
  const merged = [first, { ...second, measuredBytes: 3 * MiB }, { ...third, measuredBytes: null, latencyNs: null }];
  expect(withCorrectedLevels({ ...right, caches: merged })).toEqual(right);
  expect(withCorrectedLevels(right)).toBe(right);
});

test('a last-level cache whose share changes while it is measured is not taken for two', () => {
  // In KiB and ns, from a Zen 5 virtual machine. The neighbours left more of L3 while 12 MiB was measured.
  const points = `4:1.2 8:1.21 16:1.21 24:1.2 32:1.21 40:1.27 48:1.72 56:4.14 64:4.18 96:4.21 128:4.2 192:4.21 256:4.23 384:4.27
    512:4.77 640:5.42 768:6.3 896:7.7 1024:9.25 1280:11.8 1536:13.8 1792:14.6 2048:15.2 2560:15.6 3072:16.2 3584:16.4 4096:16.4
    6144:142 8192:125 12288:54.6 16384:150 24576:157 32768:158 49152:167 65536:174 98304:166 131072:163 196608:160 262144:167`;
  const curve = [...points.matchAll(/(\d+):(\S+)/g)].map(([, size, ns]) => ({ bytes: KiB * size, ns: Number(ns) }));
  const levelsUnder = (last) => findLevels(curve, [48 * KiB, MiB, last]).caches.map(({ level }) => level);
  expect(levelsUnder(32 * MiB)).toEqual([1, 2, 3]);
  expect(levelsUnder(4 * MiB)).toEqual([1, 2, 3, 4]);
});
