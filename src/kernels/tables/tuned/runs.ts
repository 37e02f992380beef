// The usual case of each operation: the key's home group settles it. `at` walks a batch's hashes,
// and `keys` its keys. Each loop is a function of its own, with no call and no `&&` in it: V8 keeps
// its values in registers only then. The writing ones stop at an unusual key, and return its `at`.
import { Key, Value } from '../../key';
import { Groups, lanesOf, passed, SLOT_BYTES, vacanciesOf, vacantSlot } from './groups';

const STEP: usize = sizeof<Key>();

export namespace Unsettled {
  /** The end of the list of `at`s that a run of lookups left for a full search. */
  export let end: usize = 0;
}

/** What a run of lookups does with a slot that it finds. It is a type, since a flag would stay in the loop as a branch. */
interface Use {
  /** Returns what the slot adds to the run's sum. */
  of(slot: usize): u32;
}

@unmanaged
@final
export class Read {
  /** @inline */
  of(slot: usize): u32 {
    return load<u32>(slot, sizeof<Key>()) + 1;
  }
}

@unmanaged
@final
export class Increment {
  /** @inline */
  of(slot: usize): u32 {
    const count = load<Value>(slot, sizeof<Key>()) + 1;
    store<Value>(slot, count, sizeof<Key>());
    return u32(count);
  }
}

/** Sums what it finds at the first matching tag, and lists the other keys. */
export function findRun<U extends Use>(keys: usize, at: usize, end: usize, unsettled: usize): u32 {
  const tags = Groups.tags;
  const slots = Groups.slots;
  const mask = Groups.mask;
  let sum: u32 = 0;
  for (; at < end; at += 4, keys += STEP) {
    const home = load<u32>(at) & mask;
    const lanes = lanesOf(v128.load(tags + home), v128.load8_splat(at, 3));
    if (lanes !== 0) {
      const slot = slots + (home + ctz(lanes)) * SLOT_BYTES;
      if (load<Key>(slot) === load<Key>(keys)) {
        sum += changetype<U>(0).of(slot);
        continue;
      }
    }
    store<usize>(unsettled, at);
    unsettled += 4;
  }
  Unsettled.end = unsettled;
  return sum;
}

/** Only lists the keys that may be there. With no branch to mispredict, it is the faster where most are absent. */
export function siftRun(at: usize, end: usize, unsettled: usize): void {
  const tags = Groups.tags;
  const counts = Groups.counts;
  const mask = Groups.mask;
  for (; at < end; at += 4) {
    const hash = load<u32>(at);
    const signs = lanesOf(v128.load(tags + (hash & mask)), v128.load8_splat(at, 3)) | passed(counts, hash & mask, hash);
    store<usize>(unsettled, at);
    unsettled += 4 * u32(signs !== 0);
  }
  Unsettled.end = unsettled;
}

export function insertRun(keys: usize, at: usize, end: usize, value: Value): usize {
  const tags = Groups.tags;
  const slots = Groups.slots;
  const counts = Groups.counts;
  const mask = Groups.mask;
  for (; at < end; at += 4, keys += STEP, value++) {
    const hash = load<u32>(at);
    const group = v128.load(tags + (hash & mask));
    const vacant = vacanciesOf(group);
    if ((lanesOf(group, v128.load8_splat(at, 3)) | passed(counts, hash & mask, hash)) !== 0) break;
    if (vacant === 0) break;
    const index = vacantSlot(hash & mask, vacant);
    store<u8>(tags + index, hash >> 24);
    store<Key>(slots + index * SLOT_BYTES, load<Key>(keys));
    store<Value>(slots + index * SLOT_BYTES, value, sizeof<Key>());
  }
  return at;
}

export function deleteRun(keys: usize, at: usize, end: usize): usize {
  const tags = Groups.tags;
  const slots = Groups.slots;
  const mask = Groups.mask;
  for (; at < end; at += 4, keys += STEP) {
    const home = load<u32>(at) & mask;
    const lanes = lanesOf(v128.load(tags + home), v128.load8_splat(at, 3));
    if (lanes === 0) break;
    const index = home + ctz(lanes);
    if (load<Key>(slots + index * SLOT_BYTES) !== load<Key>(keys)) break;
    store<u8>(tags + index, 0);
  }
  return at;
}

/** Deletes a key and inserts the next, in turn. It may stop between the two. */
export function churnRun(keys: usize, at: usize, end: usize): usize {
  const tags = Groups.tags;
  const slots = Groups.slots;
  const mask = Groups.mask;
  for (; at < end; at += 8, keys += 2 * STEP) {
    const home = load<u32>(at) & mask;
    const lanes = lanesOf(v128.load(tags + home), v128.load8_splat(at, 3));
    if (lanes === 0) break;
    if (load<Key>(slots + (home + ctz(lanes)) * SLOT_BYTES) !== load<Key>(keys)) break;
    store<u8>(tags + home + ctz(lanes), 0);

    const hash = load<u32>(at, 4);
    const group = v128.load(tags + (hash & mask));
    const vacant = vacanciesOf(group);
    if ((lanesOf(group, v128.load8_splat(at, 7)) | passed(Groups.counts, hash & mask, hash)) !== 0) return at + 4;
    if (vacant === 0) return at + 4;
    const index = vacantSlot(hash & mask, vacant);
    store<u8>(tags + index, hash >> 24);
    store<Key>(slots + index * SLOT_BYTES, load<Key>(keys, sizeof<Key>()));
    store<Value>(slots + index * SLOT_BYTES, 0, sizeof<Key>());
  }
  return at;
}
