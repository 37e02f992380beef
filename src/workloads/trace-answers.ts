// What a trace must give, worked out without a table.

import { groupBy, range } from '../common/collections.ts';
import {
  CLEAR,
  DROP,
  EVENT_BITS,
  eventOf,
  FIRST,
  GET,
  ITERATE,
  isCopy,
  LIFE,
  OPERATION_BITS,
  RESERVE,
  SET,
  type Trace,
} from '../keys/source.ts';
import { KeyStates, walkMaps } from '../keys/traces/walk.ts';

export interface TraceAnswers {
  /** The checksums of the steps before the preload's end, of the rest, and of getting the audited steps' keys at `ending`. */
  sums: Uint32Array;
  /** The same where every value reads as 0. */
  setSums: Uint32Array;
  /** The place from which the trace only drops maps, as a program does when it ends. */
  ending: number;
  /** The entries at that place, over all maps, and how many of them are then dropped. */
  size: number;
  dropped: number;
  /** The most entries that each map needs room for. */
  peaks: Uint32Array;
  /** Whether an answer depends on which entries FIRST removed. These answers are those of removing what the program did. */
  dependsOnOrder: boolean;
}

interface MapTotals {
  /** The last places at which the map was emptied, and at which a FIRST removed an entry. */
  clearedAt: number;
  takenAt: number;
  size: number;
  /** The sum of value + 1. */
  total: number;
  /** The most entries that it has held, and the most that it has reserved room for. */
  peak: number;
  reserved: number;
}

/** Every `auditEvery`-th step's key is looked up again at the end, in that step's map. */
export function computeTraceAnswers(trace: Trace, auditEvery = trace.steps.length): TraceAnswers {
  const { keys, steps, operands, maps, preload } = trace;
  const mapAt = (place: number): number => (steps[place] as number) >>> OPERATION_BITS;
  const operationAt = (place: number): number => (steps[place] as number) & (2 ** OPERATION_BITS - 1);
  const operandAt = (place: number): number => operands?.[place] ?? 0;
  const isDrop = (place: number): boolean => operationAt(place) === LIFE && eventOf(operandAt(place)) === DROP;
  let ending = steps.length;
  while (ending > preload && isDrop(ending - 1)) ending--;
  const distinctKeys = keys.reduce((max, key) => Math.max(max, key), 0) + 1;
  // Each key's value + 1. It is there only if that is above its map's `clearedAt`.
  const held = new KeyStates(distinctKeys);
  // The place at which each key was last set, + 1, if it is there or a FIRST removed it.
  const doubtful = new KeyStates(operands ? distinctKeys : 0);
  const audited = groupBy(
    range(Math.ceil(steps.length / auditEvery)).map((index) => index * auditEvery),
    mapAt,
  );
  const sizes = new Uint32Array(maps);
  const answers = {
    sums: new Uint32Array(3),
    setSums: new Uint32Array(3),
    ending,
    size: 0,
    dropped: 0,
    peaks: new Uint32Array(maps),
    dependsOnOrder: false,
  };
  function add(part: number, sum: number, count = sum): void {
    (answers.sums[part] as number) += sum;
    (answers.setSums[part] as number) += count;
  }
  function valueAt(place: number, { clearedAt }: MapTotals): number {
    const value = held.get(keys[place] as number);
    return value > clearedAt ? value : 0;
  }
  function step(place: number, map: MapTotals): void {
    const operation = operationAt(place);
    const part = place < preload ? 0 : 1;
    const value = valueAt(place, map);
    const isThere = Number(value > 0);
    const key = keys[place] as number;
    const operand = operandAt(place);
    if (map.takenAt > map.clearedAt && operation !== CLEAR && operation < FIRST) {
      const since = doubtful.get(key);
      answers.dependsOnOrder ||= operation === ITERATE || (since > map.clearedAt && since <= map.takenAt);
    }
    if (operation === LIFE) add(part, map.size);
    if (operation === GET) add(part, value, isThere);
    else if (operation === ITERATE) add(part, map.total, map.size);
    else if (operation === CLEAR || isDrop(place)) {
      map.clearedAt = place;
      map.size = 0;
      map.total = 0;
    } else if (operation === RESERVE) map.reserved = Math.max(map.reserved, operand);
    else if (operation === FIRST && map.size <= operand) add(part, Math.min(map.size, 1));
    else if (operation !== LIFE) {
      const next = operation === SET ? place + 1 : 0;
      if (operation !== SET) add(part, isThere);
      if (operation === FIRST) map.takenAt = place;
      else if (operands) doubtful.set(key, next);
      if (operation === FIRST && operand === 0) map.clearedAt = place;
      held.set(key, next);
      map.size += Number(next > 0) - isThere;
      map.total = (map.total + next - value) >>> 0;
      map.peak = Math.max(map.peak, map.size);
    }
  }
  function end(number: number, map: MapTotals, isLast: boolean): void {
    // Between two FIRSTs, a table that removed other entries than the program can gain as many again.
    const peak = answers.dependsOnOrder ? 2 * map.peak : map.peak;
    answers.peaks[number] = Math.max(answers.peaks[number] as number, peak, map.reserved);
    if (!isLast) return;
    for (const place of audited.get(number) ?? []) add(2, valueAt(place, map), Number(valueAt(place, map) > 0));
    sizes[number] = map.size;
    answers.size += map.size;
  }
  const originalAt = (place: number): number =>
    operationAt(place) === LIFE && isCopy(operandAt(place)) ? operandAt(place) >>> EVENT_BITS : -1;
  const start = (): MapTotals => ({ clearedAt: 0, takenAt: 0, size: 0, total: 0, peak: 0, reserved: 0 });
  walkMaps({ length: ending, maps, mapAt, originalAt }, { states: [held, doubtful], start, step, end });
  for (let place = ending; place < steps.length; place++) {
    answers.dropped += sizes[mapAt(place)] as number;
    sizes[mapAt(place)] = 0;
  }
  add(1, answers.dropped);
  return answers;
}
