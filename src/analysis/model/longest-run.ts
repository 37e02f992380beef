import { range } from '../../common/collections.ts';
import type { SlotStrip } from '../../results/study-schema.ts';

/** The longest run of full slots. It may wrap round the end of the table, as probing does. */
export function longestRun({ probes }: SlotStrip): { start: number; length: number } {
  let longest = { start: 0, length: 0 };
  let length = 0;
  for (const index of range(2 * probes.length)) {
    length = probes[index % probes.length] ? Math.min(length + 1, probes.length) : 0;
    if (length > longest.length) longest = { start: index + 1 - length, length };
  }
  return longest;
}
