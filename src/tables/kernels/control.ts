// A table module's exports that do not depend on the hash family.
import { Arena, allocate, openArena } from './arena';
import { endOperation } from './counting';
import { recordBytes, size as sizeOfOne, turnTo, visitAll } from './dictionary';
import { report } from './imports';
import { Key } from './key';
import { ARENA_AT, Region } from './layout';
import { Table, Tables, valueIn } from './state';

export { clearCounts, openCounts } from './counting';
export { setIndependence } from './hashes/polynomial';

@unmanaged
@final
class Summer {
  @inline
  visit(_key: Key, entry: usize, sum: u32): u32 {
    endOperation();
    return sum + u32(valueIn(entry)) + 1;
  }

  @inline
  readsKeys(): bool {
    return false;
  }
}

@unmanaged
@final
class Reporter {
  @inline
  visit(key: Key, _entry: usize, sum: u32): u32 {
    report(key);
    return sum;
  }

  @inline
  readsKeys(): bool {
    return true;
  }
}

@unmanaged
@final
class Lister {
  @inline
  visit(_key: Key, entry: usize, count: u32): u32 {
    store<u32>(list + 4 * count, u32(valueIn(entry)));
    return count + 1;
  }

  @inline
  readsKeys(): bool {
    return false;
  }
}

let list: usize = 0;

/** Writes the values in the table's own order, and returns how many. */
export function listValues(values: usize): u32 {
  list = values;
  return visitAll(changetype<Lister>(Region.start));
}

/** Gives this instance the memory from `start`, a multiple of 64, up to `end`. */
export function open(start: usize, end: usize): void {
  Region.start = start;
  openArena(start + ARENA_AT, end);
}

/** A block for the caller, until the next reset. The library writes a string key in one. */
export function borrow(bytes: u32): usize {
  return allocate(bytes);
}

export function iterate(): u32 {
  return visitAll(changetype<Summer>(Region.start));
}

export function reportKeys(): void {
  visitAll(changetype<Reporter>(Region.start));
}

function total(ofSlots: bool): u32 {
  let sum: u32 = 0;
  // Backwards, so that the first table is left in use.
  for (let at = Tables.end; at > Tables.first; at -= recordBytes()) {
    turnTo(at - recordBytes());
    sum += ofSlots ? Table.slots : sizeOfOne();
  }
  return sum;
}

export function size(): u32 {
  return total(false);
}

export function slots(): u32 {
  return total(true);
}

export function draws(): u32 {
  return Tables.draws;
}

export function liveBytes(): u32 {
  return Arena.liveBytes;
}

export function peakBytes(): u32 {
  return Arena.peakBytes;
}
