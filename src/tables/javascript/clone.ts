// How a JavaScript table copies itself.
import type { MapLike } from './definition.ts';

type Copier = new (entries: MapLike) => MapLike;

/** Uses the table's `clone`, or else its constructor, as in `new Map(map)`. */
export const cloneOf = (table: MapLike): MapLike =>
  table.clone ? (table.clone() as MapLike) : new (table.constructor as Copier)(table);

/** The constructor of a class that extends Map or Set need not take entries, so it is tried. `checksum` looks up stored keys. */
export function hasClone(table: MapLike, checksum: (table: MapLike) => number): boolean {
  if (typeof table.clone === 'function') return true;
  if (!(table instanceof Map || table instanceof Set)) return false;
  try {
    const copy = cloneOf(table);
    return copy.size === table.size && checksum(copy) === checksum(table);
  } catch {
    return false;
  }
}
