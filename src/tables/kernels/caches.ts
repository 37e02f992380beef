// Set-associative caches with LRU replacement, for the counting build. src/tables/wasm/simulated-caches.ts lays them out:
// a record for each level, in which a miss goes on to the next.
import { Key } from './key';

const LEVELS: usize = 3;
const SETS: usize = 0;
const WAYS: usize = 4;
const TAGS: usize = 8;
const MISSES: usize = 12;
const RECORD: usize = 16;
/** After the records: accesses to a line that is not next to the one before, which no prefetcher foresees. */
const JUMPS: usize = LEVELS * RECORD;
/** The list of keys is read once, front to back. Its lines are numbered beyond all real ones. */
const LIST: u32 = 1 << 26;

export namespace Caches {
  /** The records, or 0 while nothing is simulated. */
  export let levels: usize = 0;
}

let readsKeys: bool = false;
let shift: u32 = 6;
let keyBytes: u32 = 0;
let lastLine: u32 = 0;

export function openCaches(levels: usize, lineShift: u32, withKeys: bool): void {
  shift = lineShift;
  Caches.levels = levels;
  readsKeys = withKeys;
}

/** Moves the line to the front of its set, of which there are a power of two. Returns whether it was there. */
function promote(level: usize, line: u32): bool {
  const bytes = 4 * load<u32>(level, WAYS);
  const set = load<u32>(level, TAGS) + (line & (load<u32>(level, SETS) - 1)) * bytes;
  let moving = line;
  for (let way = set; way < set + bytes; way += 4) {
    const held = load<u32>(way);
    store<u32>(way, moving);
    if (held === line) return true;
    moving = held;
  }
  return false;
}

function fetch(line: u32): void {
  for (let level = Caches.levels; level < Caches.levels + JUMPS; level += RECORD) {
    if (promote(level, line)) return;
    store<u32>(level, load<u32>(level, MISSES) + 1, MISSES);
  }
}

export function access(address: usize, bytes: usize): void {
  for (let line = u32(address >> shift); line <= u32((address + bytes - 1) >> shift); line++) {
    if (line === lastLine) continue;
    if (line !== lastLine + 1) store<u32>(Caches.levels, load<u32>(Caches.levels, JUMPS) + 1, JUMPS);
    lastLine = line;
    fetch(line);
  }
}

export function nextKey(): void {
  if (!readsKeys) return;
  keyBytes += sizeof<Key>();
  if (ctz(keyBytes) >= shift) fetch(LIST + (keyBytes >> shift));
}

/** Leaves each cache as writing this memory from front to back would. */
export function sweep(start: usize, end: usize): void {
  for (let level = Caches.levels; level < Caches.levels + JUMPS; level += RECORD) {
    const lines = min(u32((end - start) >> shift) + 1, load<u32>(level, SETS) * load<u32>(level, WAYS));
    for (let line = u32(end >> shift) + 1 - lines; line <= u32(end >> shift); line++) promote(level, line);
  }
}
