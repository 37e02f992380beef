// What a trace must give, worked out in arrays that a key's number indexes. Maps do not affect each other, so each is taken by itself.

import { CLEAR, FIRST, GET, ITERATE, OPERATION_BITS, RESERVE, SET, type Trace } from '../keys/source.ts';

export interface TraceAnswers {
  /** The checksums of the steps before the preload's end, of the rest, and of getting the audited steps' keys afterwards. */
  sums: Uint32Array;
  /** The same where every value reads as 0. */
  setSums: Uint32Array;
  /** The entries at the end, over all maps. */
  size: number;
  /** The most entries that each map needs room for. */
  peaks: Uint32Array;
  /** Whether an answer depends on which entries FIRST removed. These answers are those of removing what the program did. */
  dependsOnOrder: boolean;
}

/** The places of the steps, map after map, and where each map's end. */
function byMap({ steps, maps }: Trace): { places: Uint32Array; ends: Uint32Array } {
  const ends = new Uint32Array(maps + 1);
  for (const step of steps) (ends[(step >>> OPERATION_BITS) + 1] as number)++;
  for (let map = 1; map < maps; map++) (ends[map] as number) += ends[map - 1] as number;
  const places = new Uint32Array(steps.length);
  for (let i = 0; i < steps.length; i++) places[(ends[(steps[i] as number) >>> OPERATION_BITS] as number)++] = i;
  return { places, ends };
}

/** Every `auditEvery`-th step's key is looked up again at the end, in that step's map. */
export function computeTraceAnswers(trace: Trace, auditEvery = trace.steps.length): TraceAnswers {
  const { keys, steps, operands, maps, preload } = trace;
  const { places, ends } = byMap(trace);
  // Each key's value + 1. It is there only if that is above `cleared`, the last place at which its map was emptied.
  const held = new Uint32Array(keys.reduce((max, key) => Math.max(max, key), 0) + 1);
  const answers = {
    sums: new Uint32Array(3),
    setSums: new Uint32Array(3),
    size: 0,
    peaks: new Uint32Array(maps),
    dependsOnOrder: false,
  };
  // The place at which each key was last set, + 1, if it is there or a FIRST removed it.
  const doubtful = new Uint32Array(operands ? held.length : 0);
  function add(part: number, sum: number, count: number): void {
    (answers.sums[part] as number) += sum;
    (answers.setSums[part] as number) += count;
  }
  for (let map = 0; map < maps; map++) {
    const own = places.subarray(ends[map - 1] ?? 0, ends[map]);
    let cleared = 0;
    let size = 0;
    let total = 0;
    let peak = 0;
    let reserved = 0;
    let taken = 0;
    const valueAt = (place: number): number => {
      const value = held[keys[place] as number] as number;
      return value > cleared ? value : 0;
    };
    for (let i = 0; i < own.length; i++) {
      const place = own[i] as number;
      const operation = (steps[place] as number) & (2 ** OPERATION_BITS - 1);
      const part = place < preload ? 0 : 1;
      const value = valueAt(place);
      const isThere = Number(value > 0);
      const key = keys[place] as number;
      const operand = operands?.[place] ?? 0;
      if (taken > cleared && operation !== CLEAR && operation < FIRST) {
        const since = doubtful[key] as number;
        answers.dependsOnOrder ||= operation === ITERATE || (since > cleared && since <= taken);
      }
      if (operation === GET) add(part, value, isThere);
      else if (operation === ITERATE) add(part, total, size);
      else if (operation === CLEAR) {
        cleared = place;
        size = 0;
        total = 0;
      } else if (operation === RESERVE) reserved = Math.max(reserved, operand);
      else if (operation === FIRST && size <= operand) add(part, Math.min(size, 1), Math.min(size, 1));
      else {
        const next = operation === SET ? place + 1 : 0;
        if (operation !== SET) add(part, isThere, isThere);
        if (operation === FIRST) taken = place;
        else if (operands) doubtful[key] = next;
        if (operation === FIRST && operand === 0) cleared = place;
        held[key] = next;
        size += Number(next > 0) - isThere;
        total = (total + next - value) >>> 0;
        peak = Math.max(peak, size);
      }
    }
    for (const place of own) if (place % auditEvery === 0) add(2, valueAt(place), Number(valueAt(place) > 0));
    for (let i = 0; map < maps - 1 && i < own.length; i++) held[keys[own[i] as number] as number] = 0;
    for (let i = 0; operands && i < own.length; i++) doubtful[keys[own[i] as number] as number] = 0;
    answers.size += size;
    // Between two FIRSTs, a table that removed other entries than the program can gain as many again.
    answers.peaks[map] = Math.max(answers.dependsOnOrder ? 2 * peak : peak, reserved);
  }
  return answers;
}
