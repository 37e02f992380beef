// One table's turns in one draw: how it is warmed, and how long each turn is.
import { sumOf } from '../../src/common/collections.ts';
import { type Clock, measureNanoseconds, realClock } from '../../src/common/node/clock.ts';
import type { Random } from '../../src/common/random.ts';
import type { Watch } from '../../src/machine/thread-time.ts';
import { BATCH } from '../../src/workloads/workload.ts';
import type { BatchTimer } from './batch-timer.ts';
import { LINES_PER_OPERATION } from './pressure.ts';
import type { Turn, Turns } from './turns.ts';

/** The usual turn's limits, unless one batch is longer. A table that a sweep can warm needs no more than `swept`. */
const TURN_NS = { min: 150_000, swept: 3e6, max: 12e6 };
/** A table is warm once a stretch of operations is less than this much faster than the one before. */
const SETTLED = 0.03;
/**
 * In sizes of the last-level cache. A table below `near` is as warm as it will be once it has been touched. One from `beyond`
 * up is mostly out of the caches whatever ran before, so one batch brings back all that can be: its page tables.
 */
const SIZES = { near: 1 / 8, beyond: 4 };
/** A last-level cache that resists streaming keeps a line only once it has been read several times. Zen 5's needs up to five. */
const SWEEPS = 6;
const MIN_LAPS = 4;
/** A kernel that went through a whole span without rebuilding has no costly steps to even out, so its turns cover this share of one. */
const STEADY_SPAN = 1 / 8;
/** A kernel's batch that takes this long is not slowed by starting from cold caches, since its reset writes the whole table. */
const LONG_BATCH_NS = 20e6;
/** A batch of this many operations is long enough to be a draw's only turn. Its warm-up has only to map the pages and compile the code. */
const LONG_BATCH_OPERATIONS = 2 ** 21;
/** A turn that can be repeated is tried again when it takes this many times as long as the fastest so far. */
const RETRIED = 2;
/** From this many turns, the first is left out. */
const SPARES_FIRST = 4;

export interface SamplerOptions {
  timer: BatchTimer;
  entries: number;
  /** What its slots take, as its case describes them. */
  bytes: number;
  /** How long its code needs to run before the JIT has settled. */
  jitNs: number;
  /** The operations that a draw should time, unless they are very slow. */
  minOperations: number;
  /** The fewest untimed operations before the turn of a table that is beyond the caches, where one batch is too few. */
  minRewarming?: number;
  mayHaveRareCosts: boolean;
  isKernel: boolean;
  /** True when reserving room in the table writes all the memory that filling it does. */
  isMappedByReserving?: boolean;
  lastLevelCacheBytes: number;
  /** For the lengths of the turns. */
  random: Random;
  watch?: Watch;
  clock?: Clock;
}

/** The laps that a table needs in a draw, and how long its turn is. */
export interface Pace {
  laps: number;
  turnNs: number;
}

export class Sampler {
  readonly #options: SamplerOptions;
  readonly #clock: Clock;
  readonly #turns: Turn[] = [];
  #overhead: number | undefined;
  #fastestNsPerOp = Number.POSITIVE_INFINITY;
  /** The operations that a turn must cover, for a workload that has a span. */
  span = 0;
  /** A batch of the warm-up, with its preparing and checking. */
  #batchNs = Number.POSITIVE_INFINITY;

  constructor(options: SamplerOptions) {
    this.#options = options;
    this.#clock = options.clock ?? realClock;
  }

  get #sweep(): BatchTimer['table']['sweep'] {
    return this.#options.timer.table.sweep;
  }

  get #isNearLastLevelCache(): boolean {
    const { bytes, lastLevelCacheBytes } = this.#options;
    return bytes > SIZES.near * lastLevelCacheBytes;
  }

  get #isBeyondCaches(): boolean {
    const { bytes, lastLevelCacheBytes } = this.#options;
    return bytes >= SIZES.beyond * lastLevelCacheBytes;
  }

  /** The untimed operations that bring the table back into the caches: enough to touch nearly every line, or to fill the last-level cache. */
  get #rewarming(): number {
    const { timer, entries, lastLevelCacheBytes, minRewarming = 0 } = this.#options;
    const { beforeBatch, span, once, operations } = timer.workload;
    if (span || once || (beforeBatch && this.#isBeyondCaches)) return 0;
    if (beforeBatch) return this.#batchNs < LONG_BATCH_NS || !this.#sweep ? operations : 0;
    if (this.#isBeyondCaches) return Math.max(operations, minRewarming);
    if (this.#sweep && !this.#isNearLastLevelCache) return operations;
    return Math.min(3 * entries, (2 * lastLevelCacheBytes) / 64);
  }

  /** Under --pressure, the untimed operations in which the other memory takes back its share of the caches from a table that has just been warmed. */
  get #evicting(): number {
    const { timer, lastLevelCacheBytes } = this.#options;
    const { beforeBatch, span, once } = timer.workload;
    if (beforeBatch || span || once) return 0;
    return (2 * Math.min(timer.conditions.pressure ?? 0, lastLevelCacheBytes)) / 64 / LINES_PER_OPERATION;
  }

  /** The batches of a turn, on average. A table that is costly to warm gets longer turns, and so fewer. */
  get #batches(): number {
    const { operations } = this.#options.timer.workload;
    const longest = this.#sweep && this.#evicting === 0 ? TURN_NS.swept : TURN_NS.max;
    const paying = Math.min((1.5 * (this.#rewarming + this.#evicting)) / operations, longest / this.#batchNs);
    return Math.ceil(Math.max(this.span / operations, paying, TURN_NS.min / this.#batchNs, 1));
  }

  get pace(): Pace {
    const { minOperations, timer } = this.#options;
    return { laps: minOperations / (this.#batches * timer.workload.operations), turnNs: this.#batches * this.#batchNs };
  }

  /** The laps that these tables need in a draw, unless those would take over `maxNs` for each table. In a lap, every one takes a turn. */
  static minLaps(samplers: readonly { pace: Pace }[], maxNs: number): number {
    const wanted = samplers.map(({ pace }) => pace.laps);
    const lapNs = sumOf(samplers, ({ pace }) => pace.turnNs);
    const affordable = Math.floor((maxNs * samplers.length) / lapNs) || 1;
    return Math.min(Math.ceil(Math.max(MIN_LAPS, ...wanted)), affordable);
  }

  /** Comes before the first turn: it touches the memory, compiles the code and ages the table. */
  warmUp(checkpoint: () => void = () => {}): void {
    const { timer, jitNs, isMappedByReserving } = this.#options;
    const { once, begin, span = 0, operations } = timer.workload;
    if (once && timer.table.touch) {
      timer.table.touch();
      return;
    }
    if (begin && isMappedByReserving && operations >= LONG_BATCH_OPERATIONS) {
      begin(timer.table);
      return;
    }
    const runBatch = (): void => {
      checkpoint();
      this.#batchNs = Math.min(
        this.#batchNs,
        measureNanoseconds(() => timer.runBatch(), this.#clock),
      );
    };
    runBatch();
    // The first batch may have made the keys or compiled code, so a short one runs again to show its length.
    const until = this.#clock() + Math.max(jitNs, operations <= 4 * BATCH ? TURN_NS.min : 0);
    let done = operations;
    for (; this.#clock() < until; done += operations) runBatch();
    for (; done < span; done += operations) {
      checkpoint();
      if (!timer.age()) runBatch();
    }
    this.span = span > 0 && this.#neverRebuilt() ? span * STEADY_SPAN : span;
  }

  /** A kernel holds two arrays while it rebuilds, so its peak shows whether it has. */
  #neverRebuilt(): boolean {
    const { isKernel, timer } = this.#options;
    if (!isKernel) return false;
    const { bytes, peakBytes } = timer.table.footprint();
    return bytes === peakBytes;
  }

  /** After a full collection, V8 sweeps, compiles again and takes new pages for a while. A batch that is longer than that drowns it. */
  recover(): void {
    const { timer, jitNs } = this.#options;
    for (let spent = this.#batchNs; spent < jitNs; spent += this.#batchNs) timer.runBatch();
  }

  /** Gives the caches the contents that they would have if this table ran alone, after other tables have run. */
  rewarm(): void {
    const { timer } = this.#options;
    this.#bringBack();
    for (let done = 0; done < this.#evicting; done += timer.workload.operations) timer.runBatch();
  }

  #bringBack(): void {
    const { timer, lastLevelCacheBytes, bytes } = this.#options;
    const { operations, beforeBatch } = timer.workload;
    const whole = this.#rewarming;
    const sweep = this.#sweep;
    const rehearse = (min: number): number =>
      measureNanoseconds(() => {
        for (let done = 0; done < min; done += operations) timer.rehearse();
      }, this.#clock);
    if (sweep && !beforeBatch && !this.#isBeyondCaches)
      for (let left = bytes < lastLevelCacheBytes ? SWEEPS : 1; left > 0; left--) sweep(2 * lastLevelCacheBytes);
    if (beforeBatch || !this.#isNearLastLevelCache || this.#isBeyondCaches) {
      rehearse(whole);
      return;
    }
    // Sweeps may leave part of such a table out of the cache, and one batch is too short to show a time that still falls.
    const stretch = Math.max(whole / 8, operations);
    if (!sweep) rehearse(whole - 2 * stretch);
    let before = Number.POSITIVE_INFINITY;
    for (let done = 0; done < whole; done += stretch) {
      const now = rehearse(stretch);
      if (now > (1 - SETTLED) * before) break;
      before = now;
    }
  }

  #timeBatches(batches: number): Turn {
    const { timer, watch } = this.#options;
    const overhead = this.#overhead ?? 0;
    let ns = 0;
    let wallNs = 0;
    const runBatches = (): void => {
      const start = this.#clock();
      for (let batch = 0; batch < batches; batch++) {
        const time = timer.runBatch();
        // The overhead is an estimate, and is never allowed to make a batch look free.
        ns += Math.max(time - overhead * timer.calls, time / 2);
      }
      wallNs = this.#clock() - start;
    };
    const lostNs = watch ? watch(runBatches) : (runBatches() ?? 0);
    return { operations: batches * timer.workload.operations, ns, wallNs, lostNs };
  }

  /**
   * A kernel that is emptied before each batch does exactly the same work when a batch is run again. A rehash then recurs. A stall
   * of the machine does not, and nor does V8's compiling of a function that is called for the first time.
   */
  #isWorthRetrying({ ns, operations }: Turn): boolean {
    const { timer, isKernel, mayHaveRareCosts } = this.#options;
    const { beforeBatch, once } = timer.workload;
    if (!isKernel || !mayHaveRareCosts || !beforeBatch || once) return false;
    const fastest = Math.min(this.#batchNs / timer.workload.operations, this.#fastestNsPerOp);
    return ns / operations > RETRIED * fastest;
  }

  /** `isCold` when other tables have run since this one did. */
  takeTurn(isCold = false): void {
    const { timer, random, mayHaveRareCosts } = this.#options;
    this.#overhead ??= timer.overhead();
    if (isCold) this.rewarm();
    // Turns of one length could keep in step with a cost that recurs, and always miss it or always meet it.
    const isVaried = mayHaveRareCosts && !timer.workload.span;
    const batches = isVaried ? 1 + random.below(2 * this.#batches - 1) : this.#batches;
    let turn = this.#timeBatches(batches);
    if (this.#isWorthRetrying(turn)) {
      timer.rewind(batches);
      const again = this.#timeBatches(batches);
      if (again.ns < turn.ns) turn = again;
    }
    this.#fastestNsPerOp = Math.min(this.#fastestNsPerOp, turn.ns / turn.operations);
    this.#turns.push(turn);
  }

  turns(): Turns {
    // The first lap starts on a core that has been asleep, or at other work, and is slower for every table. That would move a mean.
    const turns = this.#turns.slice(this.#options.mayHaveRareCosts && this.#turns.length >= SPARES_FIRST ? 1 : 0);
    return { turns, isWatched: this.#options.watch !== undefined };
  }
}
