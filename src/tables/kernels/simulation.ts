// What only a counting module exports.
import { arenaTop } from './arena';
import { sweep } from './caches';
import { ARENA_AT, Region } from './layout';

export { openCaches } from './caches';

/** For a table that has just been emptied or built, which the simulated caches did not see. */
export function sweepTable(): void {
  sweep(Region.start + ARENA_AT, arenaTop());
}
