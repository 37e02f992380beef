// Simulates a trace without a hash table, by tracking which keys each map holds. This turns the steps that were read into those that
// tables take, and gives the trace's summary.
import { at } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { KeySet } from '../files/key-set.ts';
import {
  CLEAR,
  DELETE,
  FIRST,
  GET,
  ITERATE,
  KEEP_ALL,
  OPERATION_BITS,
  RESERVE,
  SET,
  type Trace,
  type TraceSummary,
} from '../source.ts';
import { CODE_BITS, EMPTY_SET, HIT, LOAD, MISS, PEEK, REQUEST } from './operations.ts';
import type { ReadSteps } from './steps.ts';

const CODE_MASK = 2 ** CODE_BITS - 1;
/** Up to this many possible (map, key) pairs, a pair's number is computed directly. Beyond it, only the pairs that occur are numbered. */
const MAX_DIRECT = 2 ** 25;
/** In `held`, a key that the trace has named, and that is not in its map. */
const GONE = 2 ** 32 - 1;
/** A step that a later one has taken in. */
const DROPPED = 2 ** 32 - 1;

/** Numbers the (map, key) pairs, and returns the number of each operation's pair. */
function numberPairs({ keys, steps, maps }: ReadSteps, distinctKeys: number): { pairs: Uint32Array; count: number } {
  if (maps === 1) return { pairs: keys, count: distinctKeys };
  const pairs = new Uint32Array(keys.length);
  if (maps * distinctKeys <= MAX_DIRECT) {
    for (let i = 0; i < keys.length; i++)
      pairs[i] = ((steps[i] as number) >>> CODE_BITS) * distinctKeys + (keys[i] as number);
    return { pairs, count: maps * distinctKeys };
  }
  const seen = new KeySet();
  const pair = new Uint32Array(2);
  let numbered = 0;
  for (let i = 0; i < keys.length; i++) {
    pair[0] = keys[i] as number;
    pair[1] = (steps[i] as number) >>> CODE_BITS;
    seen.offer(pair, 2);
    if (i % 1024 === 0 || i === keys.length - 1)
      seen.settle((number) => {
        pairs[numbered++] = number;
      });
  }
  return { pairs, count: seen.count };
}

/** Gives the number of each map that has had its last operation to the next new map, with a clear between the two. */
export function withNumbersReused(read: ReadSteps): ReadSteps {
  const lastUses = new Uint32Array(read.maps);
  for (let i = 0; i < read.steps.length; i++) lastUses[(read.steps[i] as number) >>> CODE_BITS] = i;
  const keys = new Uint32Array(read.steps.length + read.maps);
  const steps = new Uint32Array(read.steps.length + read.maps);
  const numbers = new Int32Array(read.maps).fill(-1);
  const free: number[] = [];
  let length = 0;
  let maps = 0;
  for (let i = 0; i < read.steps.length; i++) {
    const map = (read.steps[i] as number) >>> CODE_BITS;
    if (numbers[map] === -1) {
      const reused = free.pop();
      if (reused !== undefined) steps[length++] = (reused << CODE_BITS) | CLEAR;
      numbers[map] = reused ?? maps++;
    }
    keys[length] = read.keys[i] as number;
    steps[length++] = (at(numbers, map) << CODE_BITS) | ((read.steps[i] as number) & CODE_MASK);
    if (lastUses[map] === i) free.push(at(numbers, map));
  }
  return { ...read, keys: keys.subarray(0, length), steps: steps.subarray(0, length), maps };
}

/**
 * Two rules join and add steps:
 * - A map is made to agree with what a get is known to have found. A key that was there when the trace first names it is loaded
 *   before the clock starts. Any other is set or deleted just before the get.
 * - Finding a map's first entry is part of the loop that it starts, or of deleting that entry, if either follows.
 */
export function followTrace(
  read: ReadSteps,
  distinctKeys: number,
  preload: number,
  notes: string[],
): { trace: Trace; summary: TraceSummary } {
  const { maps, counts: codes } = read;
  const { pairs, count } = numberPairs(read, distinctKeys);
  // A key is in its map if its entry in `held` equals the map's generation. A clear empties the map by advancing the generation.
  const held = new Uint32Array(count);
  const isEmptyValue = new Uint8Array(at(codes, MISS) > 0 ? count : 1);
  const generations = new Uint32Array(maps).fill(1);
  const sizes = new Uint32Array(maps);
  /** The place of each map's last FIRST, while a later step may still take it in. */
  const firsts = new Int32Array(maps).fill(-1);
  const counts = new Uint32Array(CODE_MASK + 1);
  // Loads are written backwards from `start`, and the other steps forwards.
  let start = at(codes, HIT) + at(codes, LOAD);
  const capacity = start + read.steps.length + at(codes, REQUEST) + at(codes, HIT) + at(codes, MISS);
  const keys = new Uint32Array(capacity);
  const steps = new Uint32Array(capacity);
  const operands = new Uint32Array(at(codes, FIRST) + at(codes, PEEK) + at(codes, RESERVE) > 0 ? capacity : 0);
  let end = start;
  let loaded = 0;
  let added = 0;
  let reserves = 0;
  let hits = 0;
  let live = 0;
  let mostLive = 0;

  function add(map: number, code: number, key: number, operand?: number): void {
    keys[end] = key;
    if (operand !== undefined) operands[end] = operand;
    steps[end++] = (map << OPERATION_BITS) | code;
    (counts[code] as number)++;
  }
  function hold(map: number, pair: number, isHeld: boolean): void {
    const growth = Number(isHeld) - Number(held[pair] === generations[map]);
    held[pair] = isHeld ? (generations[map] as number) : GONE;
    (sizes[map] as number) += growth;
    live += growth;
    if (live - loaded > mostLive) mostLive = live - loaded;
  }
  /** Drops a FIRST that removed nothing, and makes a plain delete of any other. */
  function undoFirst(map: number): void {
    const place = at(firsts, map);
    steps[place] = operands[place] === KEEP_ALL ? DROPPED : (map << OPERATION_BITS) | DELETE;
    (counts[FIRST] as number)--;
    firsts[map] = -1;
  }

  for (let i = 0; i < pairs.length; i++) {
    const key = read.keys[i] as number;
    const pair = pairs[i] as number;
    const map = (read.steps[i] as number) >>> CODE_BITS;
    const code = (read.steps[i] as number) & CODE_MASK;
    const isThere = held[pair] === generations[map];
    const first = firsts[map] as number;
    if ((code === HIT || code === LOAD) && held[pair] === 0 && generations[map] === 1 && first < 0) {
      keys[--start] = key;
      steps[start] = (map << OPERATION_BITS) | SET;
      loaded++;
      hold(map, pair, true);
    } else if (code === HIT || code === LOAD ? !isThere : code === MISS && isThere && !isEmptyValue[pair]) {
      add(map, isThere ? DELETE : SET, key);
      added++;
      hold(map, pair, !isThere);
    }
    if (code === GET || code === HIT || code === MISS || code === REQUEST) {
      add(map, GET, key);
      if (held[pair] === generations[map]) hits++;
      else held[pair] = GONE;
    }
    if (code === SET || code === EMPTY_SET || (code === REQUEST && !isThere)) {
      add(map, SET, key);
      hold(map, pair, true);
      if (isEmptyValue.length === count) isEmptyValue[pair] = Number(code === EMPTY_SET);
    } else if (code === DELETE) {
      hold(map, pair, false);
      if (isThere && first >= 0 && keys[first] === key && operands[first] === KEEP_ALL) {
        undoFirst(map);
        firsts[map] = end;
        add(map, FIRST, key, sizes[map]);
        (counts[DELETE] as number)++;
      } else add(map, DELETE, key);
    } else if (code === FIRST || code === PEEK) {
      firsts[map] = end;
      add(map, FIRST, code === FIRST ? key : GONE, KEEP_ALL);
    } else if (code === RESERVE) add(map, RESERVE, 0, read.reserves[reserves++]);
    else if (code === ITERATE) {
      if (first >= 0) undoFirst(map);
      add(map, ITERATE, 0);
    } else if (code === CLEAR) {
      add(map, CLEAR, 0);
      live -= sizes[map] as number;
      sizes[map] = 0;
      (generations[map] as number)++;
      firsts[map] = -1;
    }
  }

  let length = operands.length > 0 ? start : end;
  for (let i = length; i < end; i++) {
    if (steps[i] === DROPPED) continue;
    keys[length] = keys[i] === GONE ? 0 : (keys[i] as number);
    operands[length] = operands[i] as number;
    steps[length++] = steps[i] as number;
  }
  if (loaded > 0)
    notes.push(
      `${plural(loaded, 'key')} that ${loaded > 1 ? 'were' : 'was'} there at the start loaded before the clock starts`,
    );
  if (added > 0)
    notes.push(`sets or deletes added before ${plural(added, 'get')}, so that each hits or misses as it did`);
  return {
    trace: {
      keys: keys.subarray(start, length),
      steps: steps.subarray(start, length),
      ...(at(counts, FIRST) + reserves > 0 && { operands: operands.subarray(start, length) }),
      maps,
      preload: loaded + preload,
    },
    summary: {
      operations: length - start - loaded,
      gets: at(counts, GET),
      sets: at(counts, SET),
      deletes: at(counts, DELETE),
      clears: at(counts, CLEAR),
      iterations: at(counts, ITERATE),
      firsts: at(counts, FIRST),
      reserves,
      hits,
      mostLive: mostLive + loaded,
      distinctKeys,
      maps,
      preload,
    },
  };
}
