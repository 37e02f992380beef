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
