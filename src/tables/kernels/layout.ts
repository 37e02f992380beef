// A table's region of the memory. Several tables share one memory, each with its own instance of
// the module, so a kernel has no static data.
//
//   | two pairs of hash functions | a lone table's record | scratch | arena.ts ...
import { FUNCTION_BYTES } from './hashes/hasher';

const RECORD_AT: usize = 4 * FUNCTION_BYTES;
const SCRATCH_AT: usize = RECORD_AT + 128;
const SCRATCH_BYTES: usize = 8064;
export const ARENA_AT: usize = SCRATCH_AT + SCRATCH_BYTES;

export namespace Region {
  export let start: usize = 0;
}

/** @inline */
export function loneRecord(): usize {
  return Region.start + RECORD_AT;
}

/**
 * SCRATCH_BYTES that a table may use as it likes.
 * @inline
 */
export function scratch(): usize {
  return Region.start + SCRATCH_AT;
}
