// The hash functions of a table that draws new ones when its keys do not fit. Its old pair must last until they do.
//
// A lone table draws into whichever of its region's two pairs it is not using. Many tables cannot each have a pair, which may
// take 16 KiB. They share a ring of pairs, each drawn once, and a table moves on to the next.
import { allocateUncounted } from '../arena';
import { drawPair, FUNCTION_BYTES, Hasher, holdSeeds } from '../hashes/hasher';
import { loneRecord, Region } from '../layout';
import { record, Tables } from '../state';

const PAIR_BYTES: usize = 2 * FUNCTION_BYTES;
/** More than the rehashes of one insertion, so that each of those tries other functions. */
const RING_PAIRS: u32 = 32;

/** The address of the table's pair. */
export declare let pair: usize;

let ring: usize = 0;
/** The end of the pairs of the ring that have been drawn. */
let drawnEnd: usize = 0;
/** Where in the ring the pair that was tried last lies. */
let tried: usize = 0;

export function useFirstPair(): void {
  usePair(Region.start);
  if (record === loneRecord()) ring = 0;
}

export function usePair(address: usize): void {
  pair = address;
  holdSeeds(address);
}

/**
 * After a turn to another table. Until there is a ring, all tables have one pair.
 * @inline
 */
export function followPair(): void {
  if (ring !== 0) holdSeeds(pair);
}

/** Another pair than the table's own. `isRetry` says that the last one given to this table has failed. */
export function anotherPair<H extends Hasher>(isRetry: bool): usize {
  Tables.draws++;
  if (record === loneRecord()) {
    const spare = Region.start + (pair === Region.start ? PAIR_BYTES : 0);
    drawPair(changetype<H>(spare));
    return spare;
  }
  if (ring === 0) {
    ring = allocateUncounted(RING_PAIRS * PAIR_BYTES);
    drawnEnd = ring;
  }
  tried = (isRetry ? tried : pair) + PAIR_BYTES;
  if (tried < ring || tried === ring + RING_PAIRS * PAIR_BYTES) tried = ring;
  if (tried === drawnEnd) {
    drawPair(changetype<H>(tried));
    drawnEnd += PAIR_BYTES;
  }
  return tried;
}
