// Hits on u32 keys, four at a time. One compare and one branch then serve four slots, where `findRun` has two branches for each.
import { rarely } from '../../state';
import { Groups, lanesOf, SLOT_BYTES } from './groups';
import { Unsettled } from './runs';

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

/** As `findRun`, for a multiple of four keys. */
export function findRunOfFours(keys: usize, at: usize, end: usize, unsettled: usize): u32 {
  let sums = i32x4(0, 0, 0, 0);
  for (; at < end; at += 16, keys += 16) {
    let hash = load<u32>(at);
    let lane = laneOf(hash, v128.load8_splat(at, 3));
    let low = v128.load64_zero(slotOf(hash, lane));
    let lanes = lane;

    hash = load<u32>(at, 4);
    lane = laneOf(hash, v128.load8_splat(at, 7));
    low = v128.load64_lane(slotOf(hash, lane), low, 1);
    lanes |= lane << 8;

    hash = load<u32>(at, 8);
    lane = laneOf(hash, v128.load8_splat(at, 11));
    let high = v128.load64_zero(slotOf(hash, lane));
    lanes |= lane << 16;

    hash = load<u32>(at, 12);
    lane = laneOf(hash, v128.load8_splat(at, 15));
    high = v128.load64_lane(slotOf(hash, lane), high, 1);
    lanes |= lane << 24;

    let found = i32x4.eq(i32x4.shuffle(low, high, 0, 2, 4, 6), v128.load(keys));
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
    sums = i32x4.add(sums, v128.and(i32x4.sub(i32x4.shuffle(low, high, 1, 3, 5, 7), found), found));
  }
  Unsettled.end = unsettled;
  sums = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
  return i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
}
