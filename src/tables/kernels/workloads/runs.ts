// The inner loops of lookups and insertions, for tables of slots that export `addValue`, `slotFor` and `room`.
//
// V8 keeps a loop's values in registers only if the loop has no call in it. So each of these is a function of its own, which
// stops at the first key that needs more, and returns that key's address. loops.ts deals with that key, and calls it again.
import { isReserved } from '../dictionary';
import { Hasher } from '../hashes/hasher';
import { IS_STRING, Key, Value } from '../key';
import { EMPTY, fill } from '../schemes/slots';
import { ABSENT, rarely, Table } from '../state';
import * as table from '../table';

const STEP: usize = sizeof<Key>();

/** The counting build takes the plain loops, which make the same probes. Comparing strings is a call. */
export const HAS_RUNS = isDefined(table.slotFor) && !COUNTING && !IS_STRING;

export namespace Run {
  /** The sum of the values that the last `findRun` found, each plus one. */
  export let sum: u32 = 0;
}

/** `last` is the address of the last key, which V8 would otherwise work out again for every key. `at` must not be beyond it. */
export function findRun<H extends Hasher>(hasher: H, at: usize, last: usize): usize {
  let sum: u32 = 0;
  // With the step before the read, V8 knows that the address has 32 bits, and saves an instruction.
  at -= STEP;
  do {
    at += STEP;
    const key = load<Key>(at);
    if (rarely(isReserved(key))) {
      Run.sum = sum;
      return at;
    }
    sum = table.addValue(hasher, key, sum);
  } while (at < last);
  Run.sum = sum;
  return at + STEP;
}

/** It takes no more keys than there is room for, so the loop need not watch the table's limit. */
export function insertRun<H extends Hasher>(hasher: H, at: usize, end: usize, value: u32): usize {
  let added: u32 = 0;
  for (const stop = at + STEP * min<usize>((end - at) / STEP, table.room()); at < stop; at += STEP) {
    const key = load<Key>(at);
    if (rarely(isReserved(key))) break;
    const slot = table.slotFor(hasher, key);
    if (REDRAWS && rarely(slot === ABSENT)) break;
    added += u32(load<Key>(slot) === EMPTY);
    fill(slot, key, value++ as Value);
  }
  Table.count += added;
  return at;
}
