// The allocator of a module's tables, over its own region of the memory.
//
//   | heads of the free lists, one a size class | blocks, handed out in order ... | end
//
// Sizes round up to 4 bytes below SMALL, and to a 32nd of a power of two above it, so an array of
// 2^k slots wastes nothing. Freed blocks are reused within their class and never merged.
import { zeroBytes } from './bytes';
import { Refusal, refuse } from './imports';

const SMALL: u32 = 256;
const LINE: u64 = 64;
const HEADS_BYTES: u32 = 4096;

let heads: usize = 0;
let top: u64 = 0;
let end: u64 = 0;

export namespace Arena {
  export let liveBytes: u32 = 0;
  export let peakBytes: u32 = 0;
}

export function openArena(start: usize, limit: usize): void {
  heads = start;
  end = u64(limit);
}

/** The end of all that has been handed out. */
export function arenaTop(): usize {
  return usize(top);
}

export function clearArena(): void {
  top = u64(heads);
  ensureRoom(HEADS_BYTES);
  memory.fill(heads, 0, HEADS_BYTES);
  top += HEADS_BYTES;
  Arena.liveBytes = 0;
  Arena.peakBytes = 0;
}

/** @inline */
function rounded(bytes: u64): u64 {
  const step: u64 = bytes <= SMALL ? 4 : u64(1) << (58 - clz<u64>(bytes));
  return (bytes + step - 1) & ~(step - 1);
}

/** @inline */
function headOf(size: u32): usize {
  if (size <= SMALL) return heads + size;
  const bits = 31 - clz<u32>(size);
  return heads + SMALL + 4 * ((bits - 8) * 32 + ((size >> (bits - 5)) & 31));
}

/** Refuses now unless `bytes` more can be allocated, so that a change in several steps cannot stop halfway. */
export function ensureRoom(bytes: u64): void {
  // A vector load may read past the last block.
  const needed = top + bytes + 2 * LINE;
  if (needed > end) refuse(Refusal.OutOfMemory);
  const missing = i32((needed + 0xffff) >> 16) - memory.size();
  if (missing <= 0) return;
  if (memory.grow(max(missing, memory.size() >> 2)) < 0 && memory.grow(missing) < 0) refuse(Refusal.OutOfMemory);
}

/** A block with arbitrary contents. Multiples of a cache line start on one. */
export function allocate(bytes: u64): usize {
  const size = rounded(bytes);
  if (size >> 32 !== 0) refuse(Refusal.OutOfMemory);
  const head = headOf(u32(size));
  let block = load<usize>(head);
  if (block !== 0) {
    store<usize>(head, load<usize>(block));
  } else {
    ensureRoom(size);
    if (size % LINE === 0) top = (top + LINE - 1) & ~(LINE - 1);
    block = usize(top);
    top += size;
  }
  Arena.liveBytes += u32(size);
  Arena.peakBytes = max(Arena.peakBytes, Arena.liveBytes);
  return block;
}

/** As `allocate`, for memory that is not counted as the tables' own. */
export function allocateUncounted(bytes: u64): usize {
  const peakBytes = Arena.peakBytes;
  const block = allocate(bytes);
  Arena.liveBytes -= u32(rounded(bytes));
  Arena.peakBytes = peakBytes;
  return block;
}

export function allocateZeroed(bytes: u64): usize {
  const block = allocate(bytes);
  zeroBytes(block, usize(bytes));
  return block;
}

export function free(block: usize, bytes: u64): void {
  const size = u32(rounded(bytes));
  const head = headOf(size);
  store<usize>(block, load<usize>(head));
  store<usize>(head, block);
  Arena.liveBytes -= size;
}

export function canAllocate(bytes: u64): bool {
  return load<usize>(headOf(u32(rounded(bytes)))) !== 0 || top + rounded(bytes) + 2 * LINE <= end;
}
