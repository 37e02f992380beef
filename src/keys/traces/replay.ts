// Simulates a trace without a hash table, by tracking which keys each map holds. This turns the steps that were read into those that
// tables take, and gives the trace's summary.
import { at } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import {
  ASSIGN,
  CLEAR,
  COPY,
  DELETE,
  DROP,
  EVENT_BITS,
  eventOf,
  FIRST,
  GET,
  ITERATE,
  KEEP_ALL,
  LIFE,
  lifeOperand,
  OPERATION_BITS,
  RESERVE,
  SET,
  SHRINK,
  type Trace,
  type TraceSummary,
} from '../source.ts';
import { CODE_BITS, CODE_MASK, EMPTY_SET, HIT, LOAD, MISS, PEEK, REQUEST } from './operations.ts';
import { findPresence, IS_EMPTY, IS_NAMED, IS_THERE } from './presence.ts';
import { originalOf, type ReadSteps } from './steps.ts';

/** The key of a FIRST that does not say which it found. */
const UNKNOWN = 2 ** 32 - 1;
/** A step that a later one has taken in. */
const DROPPED = 2 ** 32 - 1;

/** Gives the number of each map that has had its last operation to the next new map. `between` is LIFE to drop the old one, or CLEAR. */
export function withNumbersReused(read: ReadSteps, between: typeof LIFE | typeof CLEAR): ReadSteps {
  const originalAt = (place: number): number => originalOf(read, place);
  const lastUses = new Uint32Array(read.maps);
  for (let i = 0; i < read.steps.length; i++) {
    lastUses[(read.steps[i] as number) >>> CODE_BITS] = i;
    if (originalAt(i) >= 0) lastUses[originalAt(i)] = i;
  }
  const keys = new Uint32Array(read.steps.length + read.maps);
  const steps = new Uint32Array(read.steps.length + read.maps);
  const counts = read.counts.slice();
  const numbers = new Int32Array(read.maps).fill(-1);
  const free: number[] = [];
  let length = 0;
  let maps = 0;
  function numberOf(map: number): number {
    if (numbers[map] !== -1) return at(numbers, map);
    const reused = free.pop();
    if (reused !== undefined) {
      keys[length] = lifeOperand(DROP);
      steps[length++] = (reused << CODE_BITS) | between;
      (counts[between] as number)++;
    }
    numbers[map] = reused ?? maps++;
    return at(numbers, map);
  }
  for (let i = 0; i < read.steps.length; i++) {
    const map = (read.steps[i] as number) >>> CODE_BITS;
    const original = originalAt(i);
    const key = original < 0 ? (read.keys[i] as number) : lifeOperand(COPY, numberOf(original));
    const step = (numberOf(map) << CODE_BITS) | ((read.steps[i] as number) & CODE_MASK);
    keys[length] = key;
    steps[length++] = step;
    if (lastUses[map] === i) free.push(at(numbers, map));
    if (original >= 0 && lastUses[original] === i) free.push(at(numbers, original));
  }
  return { ...read, keys: keys.subarray(0, length), steps: steps.subarray(0, length), maps, counts };
}

export interface FollowedTrace {
  trace: Trace;
  summary: TraceSummary;
  /** For each map, the entries that were added or copied to it. */
  insertions: Float64Array;
}

/**
 * Two rules join and add steps:
 * - A map is made to agree with what a get is known to have found. A key that was there when the trace first names it is loaded
 *   before the clock starts. Any other is set or deleted just before the get.
 * - Finding a map's first entry is part of the loop that it starts, or of deleting that entry, if either follows.
 */
export function followTrace(read: ReadSteps, distinctKeys: number, preload: number, notes: string[]): FollowedTrace {
  const { maps, counts: codes } = read;
  const presence = findPresence(read, distinctKeys);
  /** Whether each map has been emptied, copied or replaced. A key can no longer have been there from the start. */
  const isRemade = new Uint8Array(maps);
  /** Whether each map has had a step since it was made. */
  const isUsed = new Uint8Array(maps);
  const sizes = new Uint32Array(maps);
  const insertions = new Float64Array(maps);
  const events = new Uint32Array(2 ** EVENT_BITS);
  /** The place of each map's last FIRST, while a later step may still take it in. */
  const firsts = new Int32Array(maps).fill(-1);
  const counts = new Uint32Array(CODE_MASK + 1);
  // Loads are written backwards from `start`, and the other steps forwards.
  let start = at(codes, HIT) + at(codes, LOAD);
  const capacity = start + read.steps.length + at(codes, REQUEST) + at(codes, HIT) + at(codes, MISS);
  const keys = new Uint32Array(capacity);
  const steps = new Uint32Array(capacity);
  const operands = new Uint32Array(
    at(codes, FIRST) + at(codes, PEEK) + at(codes, RESERVE) + at(codes, LIFE) > 0 ? capacity : 0,
  );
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
  function resize(map: number, growth: number): void {
    (sizes[map] as number) += growth;
    if (growth > 0) (insertions[map] as number) += growth;
    live += growth;
    if (live - loaded > mostLive) mostLive = live - loaded;
  }
  function empty(map: number): void {
    resize(map, -at(sizes, map));
    isRemade[map] = 1;
    firsts[map] = -1;
  }
  function addLife(map: number, operand: number): void {
    const number = operand >>> EVENT_BITS;
    const event = eventOf(operand);
    add(map, LIFE, 0, event === COPY && isUsed[map] ? lifeOperand(ASSIGN, number) : operand);
    (events[event] as number)++;
    if (event !== SHRINK) empty(map);
    if (event !== COPY) return;
    resize(map, at(sizes, number));
    isRemade[number] = 1;
  }
  /** Drops a FIRST that removed nothing, and makes a plain delete of any other. */
  function undoFirst(map: number): void {
    const place = at(firsts, map);
    steps[place] = operands[place] === KEEP_ALL ? DROPPED : (map << OPERATION_BITS) | DELETE;
    (counts[FIRST] as number)--;
    firsts[map] = -1;
  }

  for (let i = 0; i < read.steps.length; i++) {
    const key = read.keys[i] as number;
    const map = (read.steps[i] as number) >>> CODE_BITS;
    const code = (read.steps[i] as number) & CODE_MASK;
    const flags = presence[i] as number;
    let isThere = (flags & IS_THERE) > 0;
    const first = firsts[map] as number;
    if ((code === HIT || code === LOAD) && !(flags & IS_NAMED) && !isRemade[map] && first < 0) {
      keys[--start] = key;
      steps[start] = (map << OPERATION_BITS) | SET;
      loaded++;
      resize(map, 1);
      isThere = true;
    } else if (code === HIT || code === LOAD ? !isThere : code === MISS && isThere && !(flags & IS_EMPTY)) {
      add(map, isThere ? DELETE : SET, key);
      added++;
      resize(map, isThere ? -1 : 1);
      isThere = !isThere;
    }
    if (code === GET || code === HIT || code === MISS || code === REQUEST) {
      add(map, GET, key);
      hits += Number(isThere);
    }
    if (code === SET || code === EMPTY_SET || (code === REQUEST && !isThere)) {
      add(map, SET, key);
      if (!isThere) resize(map, 1);
    } else if (code === DELETE) {
      if (isThere) resize(map, -1);
      if (isThere && first >= 0 && keys[first] === key && operands[first] === KEEP_ALL) {
        undoFirst(map);
        firsts[map] = end;
        add(map, FIRST, key, sizes[map]);
        (counts[DELETE] as number)++;
      } else add(map, DELETE, key);
    } else if (code === FIRST || code === PEEK) {
      firsts[map] = end;
      add(map, FIRST, code === FIRST ? key : UNKNOWN, KEEP_ALL);
    } else if (code === RESERVE) add(map, RESERVE, 0, read.reserves[reserves++]);
    else if (code === ITERATE) {
      if (first >= 0) undoFirst(map);
      add(map, ITERATE, 0);
    } else if (code === CLEAR) {
      add(map, CLEAR, 0);
      empty(map);
    } else if (code === LIFE) addLife(map, key);
    isUsed[map] = Number(code !== LIFE || eventOf(key) !== DROP);
  }

  let length = operands.length > 0 ? start : end;
  for (let i = length; i < end; i++) {
    if (steps[i] === DROPPED) continue;
    keys[length] = keys[i] === UNKNOWN ? 0 : (keys[i] as number);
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
    insertions,
    trace: {
      keys: keys.subarray(start, length),
      steps: steps.subarray(start, length),
      ...(at(counts, FIRST) + reserves + at(counts, LIFE) > 0 && { operands: operands.subarray(start, length) }),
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
      drops: at(events, DROP),
      copies: at(events, COPY),
      shrinks: at(events, SHRINK),
      hits,
      mostLive: mostLive + loaded,
      distinctKeys,
      maps,
      preload,
    },
  };
}
