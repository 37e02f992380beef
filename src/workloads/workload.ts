import type { Random } from '../common/random.ts';
import { type KeyBlock, type KeySource, LONGEST_COPIED, type Trace, writeKeys } from '../keys/source.ts';
import type { Workspace } from '../shared-memory.ts';
import type { KeyRun, TableInstance } from '../tables/instance.ts';

/** Operations a timed call: enough to drown the call and the clock, and a multiple of 10 for `mixed`. */
export const BATCH = 20480;
/** No branch predictor learns a list of this length, however often it is replayed. One of 16,384 queries ran 3 times too fast. */
export const UNLEARNABLE = 2 ** 20;

export interface Size {
  slots: number;
  entries: number;
  /** The length of a udb3 stream. */
  inputs?: number | null;
  /** The length of a trace. */
  operations?: number;
  /** Tables, each with `entries` entries, where there are several. */
  maps?: number;
  /** Set for a control. The operations of a `learnt` one repeat so soon that the branch predictor learns them. */
  control?: 'small' | 'learnt';
  /** The minimum number of operations to lay out: UNLEARNABLE, unless they will be replayed only a few times. */
  listLength?: number;
  /** The operations of a batch, if not BATCH. A multiple of 20. */
  batch?: number;
}

export interface WorkloadInput extends Size {
  workspace: Workspace;
  source: KeySource;
  random: Random;
  trace?: Trace;
  /** True when several threads will share each batch. */
  concurrent?: boolean;
  /** True to build a table by growing it from empty, with nothing reserved. */
  grown?: boolean;
  /** True when a table pays for new pages. Reserving room is then timed too, since that is when an array's pages are touched. */
  freshMemory?: boolean;
  /** What the workloads that read one table have laid out, so that the next need not. */
  laidOut?: Map<string, unknown>;
}

/**
 * A workload's inputs and right answers, worked out without any table. It keeps no state of its
 * own, so the tables of a group share one. Each runs batch 0, 1, 2, ... without end.
 */
export interface PreparedWorkload {
  /** Operations in each batch. */
  operations: number;
  /** The operations in `setUp`, where they are far more than the entries. */
  setUpOperations?: number;
  /** Untimed, once. */
  setUp?(table: TableInstance): void;
  /** Untimed, before each batch. */
  beforeBatch?(table: TableInstance, batch: number): void;
  /** The timed call. */
  run(table: TableInstance, batch: number): number;
  /** In a set, every value reads as 0. */
  expected(batch: number, isSet?: boolean): number;
  /** A call with no keys, where that cannot be `find`. */
  idle?(table: TableInstance): void;
  /** Untimed: a faster way to touch the memory that `run` does. */
  rehearse?(table: TableInstance, batch: number): void;
  /** Untimed: makes a batch's changes while fetching ahead, and checks them. */
  age?(table: TableInstance, batch: number): void;
  /** Untimed: reserves the room that a batch fills, and runs only the first of its operations. */
  begin?(table: TableInstance): void;
  /** The table's size after each batch. */
  sizeAfter: number;
  /** A batch's checksum and size depend on the table's own order, so only `audit` can check the table. */
  dependsOnOrder?: boolean;
  /** Untimed: after this batch, does the table hold the right entries? */
  audit?(table: TableInstance, batch: number): void;
  /** Operations over which rare, costly steps even out. A sample covers this many, and samples are averaged. */
  span?: number;
  /** Untimed: fills a table that its batches leave empty, so that it can be weighed. */
  restore?(table: TableInstance): void;
  /** Its operations as one stream, for finding the longest pause. */
  stream?: Stream;
  /** Every batch has the same counts, so one is enough to count. */
  isRepeated?: true;
  /** A batch takes seconds, so it is not run again for the sake of probes, events or warmth. */
  once?: true;
}

/** Operations that each change the table, and that can be run again from the start in pieces of any multiple of `step`. */
export interface Stream {
  length: number;
  step: number;
  start(table: TableInstance): void;
  /** Returns the number of changes. */
  run(table: TableInstance, from: number, count: number): number;
}

export interface Workload {
  name: string;
  help: string;
  /** What it asks of a table beyond being built and read. */
  needs?: 'writes' | 'growth';
  /** Whether it runs on tables shared between threads: as well as on the others, or only on those. */
  shared?: 'also' | 'only';
  /** It reads or changes values, which a set does not have. */
  usesValues?: true;
  /** `whole` where it builds a table before the clock starts, and `empty` where each timed batch fills one. */
  starts: 'whole' | 'empty';
  /** It only reads the table, and at places unrelated to those of any other such list, so they can all use one table. */
  sharesTable?: true;
  /** It inserts keys after deleting others, so a table that keeps deleted entries holds more than its size. */
  reinserts?: true;
  /** It has a table and that table's own copy at once. Kernels have no such copy. */
  holdsCopy?: true;
  /** Its timed calls neither add nor remove a key, so a kernel never rehashes or grows in them. */
  keepsKeys?: true;
  /** It can be shrunk, and repeated until it is learnt. */
  hasControls?: true;
  /** How many keys `prepare` lays out. */
  keys(size: Size): number;
  /** Rough operations, builds included, that one round cannot avoid. */
  work(size: Size): number;
  prepare(input: WorkloadInput): PreparedWorkload;
}

export class WrongAnswer extends Error {}

export function verify(what: string, actual: number, expected: number): void {
  if (Number.isInteger(actual) && actual >>> 0 === expected >>> 0) return;
  throw new WrongAnswer(
    `wrong answer: ${what} is ${Number.isInteger(actual) ? actual >>> 0 : actual}, but should be ${expected >>> 0}`,
  );
}

/** Queries to cycle through: more for a table beyond the last-level cache, so that they do not all fit in it. */
export function queryCount(size: Size): number {
  const { slots, listLength = UNLEARNABLE } = size;
  return Math.ceil((slots > 2 ** 22 ? 4 * listLength : listLength) / batchLength(size)) * batchLength(size);
}

export const batchLength = ({ listLength = UNLEARNABLE, batch = BATCH }: Size): number =>
  Math.min(batch, 20 * Math.ceil(listLength / 20));

/** Long keys take far longer to hash than a branch to mispredict, so a shorter list serves, and saves minutes. */
export function listLengthFor(meanKeyBytes: number): number {
  return meanKeyBytes > LONGEST_COPIED ? Math.ceil(2 ** 23 / meanKeyBytes) : UNLEARNABLE;
}

export function numbered(count: number): Uint32Array {
  const indexes = new Uint32Array(count);
  for (let i = 0; i < count; i++) indexes[i] = i;
  return indexes;
}

export function layOut(input: WorkloadInput, indexes: Uint32Array): KeyBlock {
  return writeKeys(input.workspace, input.source, indexes);
}

/** Cuts a block into equal runs, and gives the one for each batch, starting again after the last. */
export function splitIntoRuns(block: KeyBlock, count: number): (batch: number) => KeyRun {
  const runs = block.count / count;
  return (batch) => ({ block, from: (batch % runs) * count, count });
}

/** The checksum of all of 0, 1, ..., entries - 1 as values. */
export function sumOfAll(entries: number): number {
  return Number(((BigInt(entries) * BigInt(entries + 1)) / 2n) % 2n ** 32n);
}

/** The checksum of finding the keys with the values from `from` to before `to`. */
export const sumBetween = (from: number, to: number, isSet?: boolean): number =>
  isSet ? to - from : sumOfAll(to) - sumOfAll(from);

export function once<Value>({ laidOut }: WorkloadInput, name: string, make: () => Value): Value {
  const value = (laidOut?.get(name) as Value | undefined) ?? make();
  laidOut?.set(name, value);
  return value;
}

/** The keys that a table is built from. */
export const storedKeys = (input: WorkloadInput): KeyRun =>
  once(input, 'stored', () => splitIntoRuns(layOut(input, numbered(input.entries)), input.entries)(0));

/** A table with more keys than this is beyond the private caches, and the slots of so many keys at a time are fetched ahead. */
const FETCHED = { from: 2 ** 16, keys: 256 };

/** Untimed: makes a call on these keys, in a table of this many entries. `call` is told how many keys came before its piece. */
export function fetchingAhead(
  table: TableInstance,
  entries: number,
  { block, from, count }: KeyRun,
  call: (piece: KeyRun, done: number) => number,
): number {
  if (!table.fetch || entries < FETCHED.from) return call({ block, from, count }, 0);
  let sum = 0;
  for (let done = 0; done < count; done += FETCHED.keys) {
    const piece = { block, from: from + done, count: Math.min(count - done, FETCHED.keys) };
    table.fetch(piece);
    sum += call(piece, done);
  }
  return sum;
}

/** Fills a table with these keys, valued by their position, before the clock starts. */
export function build(
  table: TableInstance,
  { slots, grown }: Pick<WorkloadInput, 'slots' | 'grown'>,
  keys: KeyRun,
): void {
  table.reset(slots, grown ? 0 : keys.count);
  const added = fetchingAhead(table, keys.count, keys, (piece, done) => table.insert(piece, done));
  verify('the number of new keys while filling the table', added, keys.count);
  table.seal?.();
}

/** Checks that a table holds the keys that `build` gave it: all of them, or the ends of a long run. */
export function auditEntries(table: TableInstance, keys: KeyRun): void {
  const count = Math.min(keys.count, 2 ** 16);
  for (const skipped of new Set([0, keys.count - count])) {
    const found = table.find({ block: keys.block, from: keys.from + skipped, count });
    verify('the checksum of the stored values', found, sumBetween(skipped, skipped + count, table.isSet));
  }
}

/** For a workload whose batches start from an empty table: it makes that table inside the timed call. */
export function withTimedStart(prepared: PreparedWorkload): PreparedWorkload {
  return {
    ...prepared,
    beforeBatch() {},
    run(table, batch) {
      prepared.beforeBatch?.(table, batch);
      return prepared.run(table, batch);
    },
  };
}
