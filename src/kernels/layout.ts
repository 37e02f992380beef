// A table's region of the memory. Several tables share one memory, each with its own instance of
// the module, so a kernel has no static data.
//
//   | 2 hash functions, and room to save them | reserved keys | scratch | arena.ts ...
import { FUNCTION_BYTES } from './hashes/hasher';

const RESERVED_AT: usize = 4 * FUNCTION_BYTES;
const SCRATCH_AT: usize = RESERVED_AT + 64;
const SCRATCH_BYTES: usize = 8128;
export const ARENA_AT: usize = SCRATCH_AT + SCRATCH_BYTES;

export namespace Region {
  export let start: usize = 0;
}

/** @inline */
export function reservedValues(): usize {
  return Region.start + RESERVED_AT;
}

/**
 * SCRATCH_BYTES that a table may use as it likes.
 * @inline
 */
export function scratch(): usize {
  return Region.start + SCRATCH_AT;
}
