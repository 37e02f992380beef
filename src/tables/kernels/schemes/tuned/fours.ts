// Hits on integer keys, four at a time. One compare and one branch then serve four slots, where `findRun` has two branches for each.
import { Key } from '../../key';
import { rarely } from '../../state';
import { Groups, lanesOf, SLOT_BYTES } from './groups';
import { Unsettled } from './runs';
import { highHalves, lowHalves } from './vector-mix';

/** The lane of a key whose tag is not in its group. That is still within the table's block, so its slot can be read. */
const NO_LANE: u32 = 32;

/** @inline */
function laneOf(hash: u32, tag: v128): u32 {
  return ctz(lanesOf(v128.load(Groups.tags + (hash & Groups.mask)), tag));
}

/** @inline */
function slotOf(hash: u32, lane: u32): usize {
  return Groups.slots + ((hash & Groups.mask) + lane) * SLOT_BYTES;
}

/**
 * Two slots, as four words: a key, its value, a key and its value. In place of a u64 key is a word that is -1 if
 * the key equals the one that is sought, of the two at `keys`.
 * @inline
 */
function pairOf(first: usize, second: usize, keys: usize): v128 {
  if (sizeof<Key>() === 4) return v128.load64_lane(second, v128.load64_zero(first), 1);
  const one = v128.load(first);
  const other = v128.load(second);
  const isSought = i64x2.eq(i64x2.shuffle(one, other, 0, 2), v128.load(keys));
  return i32x4.shuffle(isSought, i32x4.shuffle(one, other, 2, 2, 6, 6), 0, 5, 2, 7);
}

/** As `findRun`, for a multiple of four keys. */
export function findRunOfFours(keys: usize, at: usize, end: usize, unsettled: usize): u32 {
  let sums = i32x4(0, 0, 0, 0);
  for (; at < end; at += 16, keys += 4 * sizeof<Key>()) {
    let hash = load<u32>(at);
    let lane = laneOf(hash, v128.load8_splat(at, 3));
    let slot = slotOf(hash, lane);
    let lanes = lane;

    hash = load<u32>(at, 4);
    lane = laneOf(hash, v128.load8_splat(at, 7));
    const low = pairOf(slot, slotOf(hash, lane), keys);
    lanes |= lane << 8;

    hash = load<u32>(at, 8);
    lane = laneOf(hash, v128.load8_splat(at, 11));
    slot = slotOf(hash, lane);
    lanes |= lane << 16;

    hash = load<u32>(at, 12);
    lane = laneOf(hash, v128.load8_splat(at, 15));
    const high = pairOf(slot, slotOf(hash, lane), keys + 16);
    lanes |= lane << 24;

    let found = sizeof<Key>() === 4 ? i32x4.eq(lowHalves(low, high), v128.load(keys)) : lowHalves(low, high);
    if (rarely((i32x4.bitmask(found) | (lanes & (NO_LANE * 0x01010101))) !== 15)) {
      // A slot without the key's tag may hold a key that was deleted.
      const spread = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(i32x4.splat(lanes)));
      found = v128.andnot(found, i32x4.eq(spread, i32x4.splat(NO_LANE)));
      for (let left = i32x4.bitmask(found) ^ 15; left !== 0; left &= left - 1) {
        store<usize>(unsettled, at + 4 * ctz(left));
        unsettled += 4;
      }
    }
    // A lane that was found is -1, so this adds its value + 1.
    sums = i32x4.add(sums, v128.and(i32x4.sub(highHalves(low, high), found), found));
  }
  Unsettled.end = unsettled;
  sums = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
  return i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
}
