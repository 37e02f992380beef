// The caches that a counting kernel's addresses go through. src/tables/kernels/caches.ts has the layout.

import type { CacheShapes } from '../../common/cache-shape.ts';
import { at } from '../../common/collections.ts';
import type { Workspace } from '../../shared-memory.ts';

export interface Misses {
  l1Misses: number;
  l2Misses: number;
  lastLevelMisses: number;
  jumps: number;
}

export interface CacheSimulation {
  /** Brings in the table's memory, as emptying or building it does. */
  sweep(): void;
  /** All so far. */
  read(): Misses;
}

/** Empty caches in the workspace. */
export function reserveCaches(shapes: CacheShapes, workspace: Workspace): { address: number; read(): Misses } {
  const address = workspace.reserve(64);
  const records = shapes.flatMap(({ bytes, ways, lineBytes }) => {
    const lines = bytes / lineBytes;
    const tags = workspace.reserve(4 * lines);
    workspace.words(tags, lines).fill(0);
    return [lines / ways, ways, tags, 0];
  });
  const words = workspace.words(address, 13);
  words.set([...records, 0]);
  return {
    address,
    read: () => ({
      l1Misses: at(words, 3),
      l2Misses: at(words, 7),
      lastLevelMisses: at(words, 11),
      jumps: at(words, 12),
    }),
  };
}
