// Whether tables may be timed on several cores at once, and up to what size.
import { formatRatio } from '../common/units.ts';
import { privateCacheLevel } from '../machine/cores.ts';
import type { Resources } from '../plan/resources.ts';
import type { Machine } from '../results/machine-schema.ts';

/** Cores that slow each other by more than this share their execution units, or lose too much of their clock speed. */
const MAX_SLOWDOWN = 1.2;
/** A table may fill this share of a core's own cache. The list of keys passes through the rest. */
const CACHE_SHARE = 0.75;

export interface SideBySide {
  /** With 0, every table is timed alone. */
  privateCacheBytes: number;
  warning?: string;
}

export function decideSideBySide(
  { caches, coreSlowdown }: Machine,
  { cores, workers }: Pick<Resources, 'cores' | 'workers'>,
  level = privateCacheLevel(cores.slice(0, workers)),
): SideBySide {
  // The slowdown is measured only where threads can be pinned.
  if (workers < 2 || workers > cores.length || !coreSlowdown || coreSlowdown.cores < workers)
    return { privateCacheBytes: 0 };
  if (coreSlowdown.ratio > MAX_SLOWDOWN) {
    return {
      privateCacheBytes: 0,
      warning: `The system calls ${coreSlowdown.cores} cores separate, but a loop takes ${formatRatio(coreSlowdown.ratio)}x as long on all at once as on one alone. So every table was timed alone, and the intervals are wider. Give a virtual machine whole cores, or choose separate ones with taskset.`,
    };
  }
  const bytes = caches.find((cache) => cache.level === level)?.reportedBytes ?? 0;
  return { privateCacheBytes: CACHE_SHARE * bytes };
}
