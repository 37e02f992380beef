// How `tuned` doubles: each old group splits into the new one of the same number, and the one half the new table further on.
import { touch } from '../../counting';
import { Hasher } from '../../hashes/hasher';
import { IS_STRING, Key } from '../../key';
import { scratch } from '../../layout';
import { rarely, Table } from '../../state';
import { hashKeys } from './batch';
import { firstToFill, GROUP, Groups, hashFor, SLOT_BYTES, vacanciesOf } from './groups';

/** The old slots are hashed this many at a time, into the scratch area beyond all that a batch uses. */
export const HASHED_SLOTS: u32 = 128;
const HASHES_AT: usize = 7296;

/** @inline */
export function hashAt(index: u32): usize {
  return scratch() + HASHES_AT + 4 * (index % HASHED_SLOTS);
}

/** An empty slot's integer is hashed too, which costs less than a branch. */
export function hashSlots<H extends Hasher>(hasher: H, slots: usize, tags: usize, count: u32): void {
  if (!IS_STRING) hashKeys(hasher, slots, SLOT_BYTES, hashAt(0), hashAt(0) + 4 * count);
  for (let index: u32 = 0; IS_STRING && index < count; index++) {
    if (load<u8>(tags + index) !== 0) store<u32>(hashAt(index), hashFor(hasher, load<Key>(slots + index * SLOT_BYTES)));
  }
}

/** @inline */
function fourAt(hashes: usize, home: v128): v128 {
  return i32x4.eq(v128.and(v128.load(hashes), i32x4.splat(Groups.mask)), home);
}

/**
 * Of the `held` lanes, those whose home is `home`, and no more than `room` of them.
 * @inline
 */
function lanesBoundFor(hashes: usize, held: u32, home: u32, room: u32): u32 {
  const homes = i32x4.splat(home);
  const first = i16x8.narrow_i32x4_s(fourAt(hashes, homes), fourAt(hashes + 16, homes));
  const last = i16x8.narrow_i32x4_s(fourAt(hashes + 32, homes), fourAt(hashes + 48, homes));
  let lanes = held & i8x16.bitmask(i8x16.narrow_i16x8_s(first, last));
  while (rarely(popcnt(lanes) > room)) lanes ^= u32(0x80000000) >> clz(lanes);
  return lanes;
}

/**
 * Moves the entries of an old group that belong in its two new ones, and returns the lanes of the others. Nothing has been
 * deleted from a new group, so a count says where its next vacancy is.
 */
export function splitGroup(group: usize, home: u32, held: u32): u32 {
  const half = Table.slots / 2;
  const hashes = hashAt(home);
  const lowRoom = popcnt(vacanciesOf(v128.load(Groups.tags + home)));
  const highRoom = popcnt(vacanciesOf(v128.load(Groups.tags + home + half)));
  const moved = lanesBoundFor(hashes, held, home, lowRoom) | lanesBoundFor(hashes, held, home + half, highRoom);
  let low = home + GROUP - lowRoom;
  let high = home + half + GROUP - highRoom;
  for (let lanes = moved; lanes !== 0; lanes &= lanes - 1) {
    const hash = load<u32>(hashes + 4 * ctz(lanes));
    const isHigh = u32((hash & half) !== 0);
    const next = select<u32>(high, low, isHigh);
    high += isHigh;
    low += isHigh ^ 1;
    const index = next ^ firstToFill(next);
    const from = group + ctz(lanes) * SLOT_BYTES;
    const to = Groups.slots + index * SLOT_BYTES;
    touch(to, SLOT_BYTES);
    store<u8>(Groups.tags + index, hash >> 24);
    if (SLOT_BYTES === 8) store<u64>(to, load<u64>(from));
    else v128.store(to, v128.load(from));
  }
  return held ^ moved;
}
