import { nextPowerOfTwo } from '../src/common/units.ts';
import { defineSuite, type Grid } from '../src/config/config.ts';
import type { PlannedMachine, ProfileName } from '../src/config/profiles.ts';

const powers = (from: number, to: number, step: number): number[] =>
  Array.from({ length: (to - from) / step + 1 }, (_, index) => 2 ** (from + index * step));

/** A slot holds a u32 key and its value. */
const SLOT_BYTES = 8;
/** 128 KiB, which fits in any second-level cache. */
const IN_CACHE = 2 ** 14;
/** WebAssembly's 4 GiB hold no larger table. */
const MAX_SLOTS = 2 ** 28;

/** These sizes, and then larger ones, a step apart, until the table is four times the last-level cache. */
function extendPastCache(sizes: number[], step: number, { lastCacheBytes }: PlannedMachine): number[] {
  const far = Math.min(nextPowerOfTwo((4 * lastCacheBytes) / SLOT_BYTES), MAX_SLOTS);
  const more = powers(10, 28, step).filter((slots) => slots > Math.max(...sizes) && 2 * slots < far);
  return [...sizes, ...more, ...(far > Math.max(...sizes) ? [far] : [])];
}

function sweeps(profile: ProfileName, machine: PlannedMachine): Grid[] {
  if (profile === 'smoke') {
    return [
      { workload: ['hit', 'chain'], slots: powers(10, 18, 4) },
      { workload: 'miss', slots: IN_CACHE },
      { workload: 'insert', slots: IN_CACHE },
    ];
  }
  const isQuick = profile === 'quick';
  const sizes = isQuick
    ? extendPastCache([...powers(10, 22, 2), 2 ** 23], 2, machine)
    : extendPastCache([...powers(10, 22, 1), 2 ** 24], 1, machine);
  const evenSizes = extendPastCache(powers(10, isQuick ? 22 : 24, 2), 2, machine);
  return [
    { workload: 'hit', slots: sizes },
    { workload: 'chain', slots: evenSizes },
    { workload: 'miss', slots: isQuick ? powers(12, 20, 2) : evenSizes },
    // A run opens with these times, in cache and in memory. The largest table of all would have no room to rebuild itself.
    ...['miss', 'insert'].map((workload) => ({
      workload,
      slots: [IN_CACHE, Math.max(...sizes.filter((slots) => slots < MAX_SLOTS))],
    })),
  ];
}

/**
 * Each sweep is timed on the default tables, and on cuckoo hashing's other form, which finds keys faster at some sizes.
 * A new key costs both forms the same two reads, and the largest insertion is the costliest case, so only `full` times it twice.
 */
function grids(profile: ProfileName, machine: PlannedMachine): Grid[] {
  return sweeps(profile, machine).flatMap((sweep) => {
    const isCostly = sweep.workload === 'insert' && profile !== 'full';
    return [sweep, { ...sweep, table: 'cuckoo-branchless', slots: isCostly ? IN_CACHE : sweep.slots }];
  });
}

export default defineSuite({
  name: 'size',
  question: 'How does time grow as a table outgrows each cache?',
  reading:
    'The bands are the measured caches. In hit and miss, lookups can overlap. In chain each waits for the last, and the dashed line is the time of one memory access.',
  chart: 'slots',
  cases: grids,
});
