// A string is a record: its length in bytes as a u32, then the bytes.

/** @inline */
export function lengthOf(record: usize): u32 {
  return load<u32>(record);
}

/** @inline */
export function bytesOf(record: usize): usize {
  return record + 4;
}

/**
 * The first `count` bytes at `address`, for a count below 8.
 * @inline
 */
export function partialWord(address: usize, count: u32): u64 {
  return load<u64>(address) & ((u64(1) << u64(8 * count)) - 1);
}

/** @inline */
export function sameBytes(left: usize, right: usize, length: u32): bool {
  let at: u32 = 0;
  for (; at + 8 <= length; at += 8) {
    if (load<u64>(left + at) !== load<u64>(right + at)) return false;
  }
  return partialWord(left + at, length - at) === partialWord(right + at, length - at);
}

/**
 * memory.copy calls into the runtime, which costs more than copying a short key.
 * @inline
 */
export function copyBytes(to: usize, from: usize, length: u32): void {
  let at: u32 = 0;
  for (; at + 8 <= length; at += 8) store<u64>(to + at, load<u64>(from + at));
  for (; at < length; at++) store<u8>(to + at, load<u8>(from + at));
}

/** Up to this size, a loop is quicker than the call into the runtime that memory.fill makes. */
const SHORT_FILL: usize = 512;

/** For a multiple of 4 bytes. */
export function zeroBytes(address: usize, bytes: usize): void {
  const end = address + bytes;
  if (bytes > SHORT_FILL) {
    memory.fill(address, 0, bytes);
    return;
  }
  for (; address + 16 <= end; address += 16) v128.store(address, i32x4.splat(0));
  for (; address < end; address += 4) store<u32>(address, 0);
}
