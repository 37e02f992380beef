// Measures the memory system. Other work can only add time, so most figures are the best of several tries.
import { SLOWEST_CACHE_NS } from '../analysis/hardware/find-levels.ts';
import { median, tidy } from '../analysis/statistics/estimate.ts';
import { at, range } from '../common/collections.ts';
import { measureNanoseconds } from '../common/node/clock.ts';
import { Random } from '../common/random.ts';
import { GiB, KiB, MiB } from '../common/units.ts';
import type { Curve, Machine } from '../results/machine-schema.ts';
import { Workspace } from '../shared-memory.ts';
import { availableBytes } from './free-memory.ts';
import { advisePages, hugePageBytes, hugePageShare, type PageSize, pageBytes } from './pages.ts';
import { type MachineKernel, openMachineKernel } from './probe-module.ts';
import { lineBytes } from './reported-caches.ts';

export type Depth = 'brief' | 'thorough';
export type Probed = Pick<Machine, 'latency'> &
  Partial<
    Pick<
      Machine,
      'parallelism' | 'bandwidth' | 'pages' | 'coreToCore' | 'coreSlowdown' | 'mispredictNs' | 'tlb' | 'tlbReachBytes'
    >
  >;

const LINE = lineBytes();
const HUGE_PAGE = hugePageBytes();
/** This size is larger than a core's private caches. Working sets up to it are quick to measure, and are measured most often. */
const NEAR = 4 * MiB;
const STEPS = 4096;
/** The warm-up steps passed to `latencyCurve` are enough for a last-level cache of this size, and are scaled up for a larger one. */
const TYPICAL_CACHE_BYTES = 32 * MiB;
/** The largest working set for measuring the TLB and page sizes, however large the caches are. */
const LARGEST_PAGED = 256 * MiB;

/**
 * Returns the largest working set of a latency curve: four times the last-level cache, and at least `minBytes`. It is capped at half of what
 * WebAssembly can address, and at a third of the free memory, since the TLB and page-size measurements need memory beside it.
 */
export function curveEnd(minBytes: number, freeBytes: number, cacheBytes = 0): number {
  const wanted = Math.max(minBytes, MiB * Math.ceil((4 * cacheBytes) / MiB));
  return Math.min(wanted, Math.max(MiB * Math.floor(freeBytes / 3 / MiB), 2 * NEAR), 2 * GiB);
}

function best(tries: number, work: () => unknown): number {
  return Math.min(...range(tries).map(() => measureNanoseconds(work)));
}

/** A linked list in one random cycle, for pointer chasing, with each node on its own cache line. Each walk continues from where the last one stopped. */
class Cycle {
  readonly workspace = new Workspace();
  readonly kernel: MachineKernel = openMachineKernel(this.workspace.memory);
  readonly start: number;
  readonly #apart: number;
  #lines = 0;
  #cursor = 0;

  /** Its nodes are `apart` bytes from each other. */
  constructor(bytes: number, pages: PageSize, apart = LINE) {
    this.#apart = apart;
    advisePages(this.workspace.memory, pages);
    this.start = this.workspace.reserve(bytes + 2 * HUGE_PAGE) + HUGE_PAGE;
  }

  resize(bytes: number): void {
    const lines = Math.floor(bytes / this.#apart);
    if (lines < this.#lines) this.#lines = 0;
    if (this.#lines === 0) this.#cursor = this.start;
    this.kernel.extendCycle(this.start, this.#lines, lines, this.#apart);
    this.#lines = lines;
  }

  walk(steps: number): void {
    this.#cursor = this.kernel.chase(this.#cursor, steps);
  }

  /** Returns the nanoseconds per step, after a warm-up of two laps or `maxWarmUpSteps` steps, whichever is shorter. */
  latency(maxWarmUpSteps: number): number {
    this.walk(Math.min(2 * this.#lines, maxWarmUpSteps));
    return median(range(3).map(() => measureNanoseconds(() => this.walk(STEPS)))) / STEPS;
  }
}

/** Returns the working-set sizes to measure: four for each doubling up to NEAR, two for each doubling above it, and `largest` itself. */
function sizesUpTo(largest: number): number[] {
  const octaves = range(32).map((power) => 4 * KiB * 2 ** power);
  const sizes = octaves.flatMap((size) => (size < NEAR ? [1, 1.25, 1.5, 1.75] : [1, 1.5]).map((step) => step * size));
  return [...sizes.filter((size) => size < largest), largest];
}

/** Measures latency against working-set size. Each entry of `passes` is the largest size of one pass, and each size keeps its best time from all passes. */
function latencyCurve(cycle: Cycle, passes: number[], typicalWarmUpSteps: number, cacheBytes = 0): Curve {
  const maxWarmUpSteps = Math.ceil(typicalWarmUpSteps * Math.max(cacheBytes / TYPICAL_CACHE_BYTES, 1));
  const bestBySize = new Map<number, number>();
  for (const largest of passes) {
    let cached = NEAR / 2;
    for (const bytes of sizesUpTo(largest)) {
      cycle.resize(bytes);
      // Once the caches' contents have been replaced a few times, more warming changes nothing.
      const ns = cycle.latency(Math.min((3 * cached) / LINE, maxWarmUpSteps));
      const bestNs = Math.min(ns, bestBySize.get(bytes) ?? ns);
      bestBySize.set(bytes, bestNs);
      if (bestNs < SLOWEST_CACHE_NS) cached = Math.max(cached, bytes);
    }
  }
  return [...bestBySize]
    .map(([bytes, ns]) => ({ bytes, ns: tidy(ns) }))
    .sort((left, right) => left.bytes - right.bytes);
}

/** Measures the time per load when several pointer chases run at once. Each starts at its own node and covers a tiny part of the cycle, so they seldom meet. */
function parallelism(cycle: Cycle, bytes: number): Machine['parallelism'] {
  const cursors = cycle.workspace.reserve(4 * 32);
  let node = 0;
  return [1, 2, 4, 8, 12, 16, 24, 32].map((chases) => {
    cycle.workspace
      .words(cursors, chases)
      .set(range(chases).map(() => cycle.start + ((++node * 40503 * LINE) % bytes)));
    const steps = Math.ceil(STEPS / chases);
    return { chases, ns: tidy(best(5, () => cycle.kernel.chaseMany(cursors, chases, steps)) / (steps * chases)) };
  });
}

function bandwidth(cycle: Cycle, largest: number): Machine['bandwidth'] {
  return [16 * KiB, 256 * KiB, 4 * MiB, largest].map((bytes) => {
    const laps = Math.ceil((32 * MiB) / bytes);
    return {
      bytes,
      gigabytesPerSecond: tidy((bytes * laps) / best(4, () => cycle.kernel.readThrough(cycle.start, bytes, laps))),
    };
  });
}

/** Compares latency under small and huge pages. The two are measured in turns, so that a change in the machine's speed affects both alike. */
function pageSizes(huge: Cycle, bytes: number): Machine['pages'] {
  const share = hugePageShare(huge.workspace.memory);
  if (!share) return null;
  const small = new Cycle(bytes, 'small');
  for (const cycle of [small, huge]) cycle.resize(bytes);
  const turns = range(15).map(() => [small, huge].map((cycle) => cycle.latency(4 * STEPS)));
  const typical = (side: number): number => tidy(median(turns.map((turn) => at(turn, side))));
  return { bytes, smallNs: typical(0), hugeNs: typical(1), hugePageShare: tidy(share) };
}

/** Measures the cost of a mispredicted branch, by branching on random bits and on sorted ones. Half of the random branches are mispredicted. */
function mispredictNs({ workspace, kernel }: Cycle): number {
  const count = 2 ** 15;
  const shuffled = workspace.reserve(count);
  const sorted = workspace.reserve(count);
  const cell = workspace.reserve(LINE);
  const random = new Random(0, 'branches');
  const costs = range(9).map(() => {
    const bytes = workspace.bytes(shuffled, count);
    for (let i = 0; i < count; i++) bytes[i] = random.below(2);
    workspace
      .bytes(sorted, count)
      .fill(1)
      .fill(0, count / 2);
    const foreseen = measureNanoseconds(() => kernel.branchOn(sorted, count, cell));
    const guessed = measureNanoseconds(() => kernel.branchOn(shuffled, count, cell));
    return (guessed - foreseen) / (count / 2);
  });
  return tidy(Math.max(median(costs), 0));
}

/** Measures the cost of TLB misses: the latency of a chase through one cache line on each small page, minus that of a chase through as many adjacent lines. */
function tlb(dense: Cycle, largest: number): Pick<Machine, 'tlb' | 'tlbReachBytes'> {
  const apart = pageBytes() + LINE;
  const sparse = new Cycle(largest, 'small', apart);
  const smallest = 16 * (apart - LINE);
  const curve = range(Math.floor(Math.log2(largest / smallest)) + 1).map((power) => {
    const bytes = smallest * 2 ** power;
    sparse.resize(bytes);
    dense.resize(LINE * Math.floor(bytes / apart));
    const minLatency = (cycle: Cycle): number => Math.min(...range(2).map(() => cycle.latency(2 ** 17)));
    return { bytes, ns: tidy(Math.max(minLatency(sparse) - minLatency(dense), 0)) };
  });
  // A miss in the first-level TLB costs a few cycles. A miss in the second level walks the page tables, and costs several times that.
  const secondLevel = Math.max(curve.find(({ bytes }) => bytes === 16 * smallest)?.ns ?? 0, 1);
  const beyond = curve.findLastIndex(({ ns }) => ns <= 2.5 * secondLevel) + 1;
  return { tlb: curve, tlbReachBytes: beyond < curve.length ? (curve[beyond - 1]?.bytes ?? null) : null };
}

/** Measures the latency curve once more, and returns its points from NEAR / 2 up. `cacheBytes` is the size of the largest reported cache. */
export function probeLastLevelCache(cacheBytes?: number): Curve {
  const largest = curveEnd(64 * MiB, availableBytes(), cacheBytes);
  return latencyCurve(new Cycle(largest, 'huge'), [largest], 2 ** 18, cacheBytes).filter(
    ({ bytes }) => bytes >= NEAR / 2,
  );
}

/**
 * Measures the memory system. The latency curve uses huge pages if they are available, so that TLB misses add
 * no steps to it. `cacheBytes` is the size of the largest reported cache.
 */
export function probeMemory(depth: Depth, freeBytes: number, cacheBytes?: number): Probed {
  const near = (count: number): number[] => range(count).map(() => NEAR);
  const largest = curveEnd((depth === 'brief' ? 32 : 256) * MiB, freeBytes, cacheBytes);
  const cycle = new Cycle(largest, 'huge');
  if (depth === 'brief') {
    const latency = latencyCurve(cycle, [...near(2), largest, ...near(2)], 2 ** 16, cacheBytes);
    return { latency, mispredictNs: mispredictNs(cycle), ...tlb(cycle, Math.min(largest, 16 * MiB)) };
  }
  const middle = Math.min(largest, TYPICAL_CACHE_BYTES);
  const paged = Math.min(largest, LARGEST_PAGED);
  const passes = [...near(12), middle, ...near(12), middle, ...near(12), largest];
  return {
    latency: latencyCurve(cycle, passes, 2 ** 19, cacheBytes),
    parallelism: parallelism(cycle, largest),
    bandwidth: bandwidth(cycle, largest),
    pages: pageSizes(cycle, paged / 2),
    mispredictNs: mispredictNs(cycle),
    ...tlb(cycle, paged),
  };
}
