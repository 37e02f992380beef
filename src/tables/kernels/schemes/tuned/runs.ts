// The usual case of each operation: the key's home group settles it. `at` walks a batch's hashes,
// and `keys` its keys. Each loop is a function of its own with no call in it, so that V8 keeps
// its values in registers. The writing ones stop at an unusual key, and return its `at`.
import { Key, Value } from '../../key';
import { scratch } from '../../layout';
import { rarely } from '../../state';
import { anyPassed, Groups, lanesOf, passed, SLOT_BYTES, vacanciesOf, vacantSlot } from './groups';

const STEP: usize = sizeof<Key>();

export namespace Unsettled {
  /** The end of the list of `at`s that a run of lookups left for a full search. */
  export let end: usize = 0;
  /** How many keys `pickRun` found. */
  export let found: u32 = 0;
}

export namespace Mixed {
  /** The `at` of the next key to write, its value, and the sum of what has been read. */
  export let writing: usize = 0;
  export let value: u32 = 0;
  export let sum: u32 = 0;
}

/** What a run of lookups does with a slot that it finds. It is a type, since a flag would stay in the loop as a branch. */
export interface Use {
  /** Returns what the slot adds to the run's sum. `at` is its key's hash in the batch; `mask` is 0 if the slot is not that key's. */
  of(slot: usize, at: usize, mask: i32): u32;
}

@unmanaged
@final
export class Read {
  /** @inline */
  of(slot: usize, _at: usize, mask: i32): u32 {
    return (load<u32>(slot, sizeof<Key>()) + 1) & mask;
  }
}

/** `Copy` puts a batch's values this far into the scratch area, beyond its hashes and lists. */
const COPIED_VALUES: usize = 5120;

/** Copies the value out, and marks its key's hash as 0, which no hash is. */
@unmanaged
@final
export class Copy {
  /** @inline */
  of(slot: usize, at: usize, mask: i32): u32 {
    store<Value>(copiedValue(at), load<Value>(slot, sizeof<Key>()) & (mask as Value));
    store<u32>(at, load<u32>(at) & ~mask);
    return 0;
  }
}

/** @inline */
export function copiedValue(at: usize): usize {
  return (sizeof<Value>() === 4 ? at : 2 * at - scratch()) + COPIED_VALUES;
}

@unmanaged
@final
export class Increment {
  /** @inline */
  of(slot: usize, _at: usize, _mask: i32): u32 {
    const count = load<Value>(slot, sizeof<Key>()) + 1;
    store<Value>(slot, count, sizeof<Key>());
    return u32(count);
  }
}

/** Sums what it finds at the first matching tag, and lists the other keys. */
export function findRun<U extends Use>(keys: usize, at: usize, end: usize, unsettled: usize): u32 {
  let sum: u32 = 0;
  for (; at < end; at += 4, keys += STEP) {
    const home = load<u32>(at) & Groups.mask;
    const lanes = lanesOf(v128.load(Groups.tags + home), v128.load8_splat(at, 3));
    if (!rarely(lanes === 0)) {
      const slot = Groups.slots + (home + ctz(lanes)) * SLOT_BYTES;
      if (!rarely(load<Key>(slot) !== load<Key>(keys))) {
        sum += changetype<U>(0).of(slot, at, -1);
        continue;
      }
    }
    store<usize>(unsettled, at);
    unsettled += 4;
  }
  Unsettled.end = unsettled;
  return sum;
}

/** Each key's candidate slot is noted this far beyond its hash. A list of only some keys would make each load wait for the last store's address. */
const CANDIDATES: usize = 3072;
/** In place of a slot, in the memory's first page: the key is absent, or it may have gone past its home. */
const NOWHERE: usize = 128;
const FURTHER: usize = 192;

/** Notes the slot of each key's first matching tag. It has no branch to mispredict, and waits for no slot. */
export function siftRun(at: usize, end: usize): void {
  for (; at < end; at += 4) {
    const hash = load<u32>(at);
    const lanes = lanesOf(v128.load(Groups.tags + (hash & Groups.mask)), v128.load8_splat(at, 3));
    const otherwise = NOWHERE + (FURTHER - NOWHERE) * u32(passed(Groups.counts, hash & Groups.mask, hash) !== 0);
    store<usize>(
      at,
      select<usize>(Groups.slots + ((hash & Groups.mask) + ctz(lanes)) * SLOT_BYTES, otherwise, lanes),
      CANDIDATES,
    );
  }
}

/** Starts the loads of the noted slots. The loops that use them are too long for many of their own to overlap. */
export function touchCandidates(at: usize, end: usize): void {
  let sum: u32 = 0;
  for (; at < end; at += 4) sum += load<u32>(load<usize>(at, CANDIDATES));
  store<u32>(end, sum);
}

/** Sums what it finds in the noted slots, with no branch on whether a key is there, and lists the keys that are still unsettled. */
export function pickRun<U extends Use>(keys: usize, at: usize, end: usize, unsettled: usize): u32 {
  let sum: u32 = 0;
  let found: u32 = 0;
  for (; at < end; at += 4, keys += STEP) {
    const slot = load<usize>(at, CANDIDATES);
    const isFound = u32(load<Key>(slot) === load<Key>(keys)) & u32(slot > FURTHER);
    sum += changetype<U>(0).of(slot, at, 0 - isFound);
    found += isFound;
    if (!rarely(isFound !== u32(slot !== NOWHERE))) continue;
    store<usize>(unsettled, at);
    unsettled += 4;
  }
  Unsettled.end = unsettled;
  Unsettled.found = found;
  return sum;
}

/** As `siftRun`, where nearly all keys are there. */
export function locateRun(at: usize, end: usize): void {
  for (; at < end; at += 4) {
    const home = load<u32>(at) & Groups.mask;
    const lanes = lanesOf(v128.load(Groups.tags + home), v128.load8_splat(at, 3));
    store<usize>(at, select<usize>(Groups.slots + (home + ctz(lanes)) * SLOT_BYTES, 0, lanes), CANDIDATES);
  }
}

/** Notes the slot that each write is likely to meet: one with its tag, or else the one that it would take. It is only touched. */
export function aimRun(at: usize, end: usize): void {
  for (; at < end; at += 4) {
    const home = load<u32>(at) & Groups.mask;
    const group = v128.load(Groups.tags + home);
    const lanes = lanesOf(group, v128.load8_splat(at, 3));
    const vacant = vacanciesOf(group);
    const likely = select<u32>(lanes, select<u32>(vacant, 1, vacant), lanes);
    store<usize>(at, Groups.slots + vacantSlot(home, likely) * SLOT_BYTES, CANDIDATES);
  }
}

/** Where nearly all keys are absent, it is cheaper to list only which may be there. */
export function rejectRun(at: usize, end: usize, unsettled: usize): void {
  for (; at < end; at += 4) {
    const hash = load<u32>(at);
    const signs =
      lanesOf(v128.load(Groups.tags + (hash & Groups.mask)), v128.load8_splat(at, 3)) | anyPassed(hash & Groups.mask);
    store<usize>(unsettled, at);
    unsettled += 4 * u32(signs !== 0);
  }
  Unsettled.end = unsettled;
}

/** Sums what it finds where `locateRun` said, and lists the other keys. */
export function settleRun<U extends Use>(keys: usize, at: usize, end: usize, unsettled: usize): u32 {
  let sum: u32 = 0;
  for (; at < end; at += 4, keys += STEP) {
    const slot = load<usize>(at, CANDIDATES);
    if (!rarely(slot === 0)) {
      if (!rarely(load<Key>(slot) !== load<Key>(keys))) {
        sum += changetype<U>(0).of(slot, at, -1);
        continue;
      }
    }
    store<usize>(unsettled, at);
    unsettled += 4;
  }
  Unsettled.end = unsettled;
  return sum;
}

/** Where a run of insertions gets its values. */
export interface Values {
  /** `cursor` rises by `step()` for each key. */
  at(cursor: u32): Value;
  step(): u32;
}

/** The cursor is the value. */
@unmanaged
@final
export class Numbered {
  /** @inline */
  at(cursor: u32): Value {
    return cursor as Value;
  }

  /** @inline */
  step(): u32 {
    return 1;
  }
}

/** The cursor is the value's address. */
@unmanaged
@final
export class Listed {
  /** @inline */
  at(cursor: u32): Value {
    return load<Value>(cursor);
  }

  /** @inline */
  step(): u32 {
    return sizeof<Value>();
  }
}

export function insertRun<V extends Values>(keys: usize, at: usize, end: usize, cursor: u32): usize {
  for (; at < end; at += 4, keys += STEP, cursor += changetype<V>(0).step()) {
    const hash = load<u32>(at);
    const group = v128.load(Groups.tags + (hash & Groups.mask));
    const vacant = vacanciesOf(group);
    if ((lanesOf(group, v128.load8_splat(at, 3)) | anyPassed(hash & Groups.mask)) !== 0) break;
    if (vacant === 0) break;
    const index = vacantSlot(hash & Groups.mask, vacant);
    const slot = Groups.slots + index * SLOT_BYTES;
    store<u8>(Groups.tags + index, hash >> 24);
    store<Key>(slot, load<Key>(keys));
    store<Value>(slot, changetype<V>(0).at(cursor), sizeof<Key>());
  }
  return at;
}

export function deleteRun(keys: usize, at: usize, end: usize): usize {
  for (; at < end; at += 4, keys += STEP) {
    const home = load<u32>(at) & Groups.mask;
    const lanes = lanesOf(v128.load(Groups.tags + home), v128.load8_splat(at, 3));
    if (lanes === 0) break;
    const index = home + ctz(lanes);
    if (load<Key>(Groups.slots + index * SLOT_BYTES) !== load<Key>(keys)) break;
    store<u8>(Groups.tags + index, 0);
  }
  return at;
}

/** The same, at the slots that `locateRun` noted. A key that the batch has deleted already is still in its slot, without a tag. */
export function deleteFarRun(keys: usize, at: usize, end: usize): usize {
  for (; at < end; at += 4, keys += STEP) {
    const slot = load<usize>(at, CANDIDATES);
    if (slot === 0) break;
    if (load<Key>(slot) !== load<Key>(keys)) break;
    const tag = Groups.tags + (slot - Groups.slots) / SLOT_BYTES;
    if (load<u8>(tag) === 0) break;
    store<u8>(tag, 0);
  }
  return at;
}

/** Reads nine keys and writes the tenth, in turn. */
export function mixedRun(keys: usize, at: usize, end: usize): usize {
  let writing = Mixed.writing;
  let sum = Mixed.sum;
  for (; at < end; at += 4, keys += STEP) {
    const home = load<u32>(at) & Groups.mask;
    const lanes = lanesOf(v128.load(Groups.tags + home), v128.load8_splat(at, 3));
    if (lanes === 0) break;
    const slot = Groups.slots + (home + ctz(lanes)) * SLOT_BYTES;
    if (load<Key>(slot) !== load<Key>(keys)) break;
    if (at !== writing) sum += load<u32>(slot, sizeof<Key>()) + 1;
    else {
      store<Value>(slot, Mixed.value++ as Value, sizeof<Key>());
      writing += 40;
    }
  }
  Mixed.writing = writing;
  Mixed.sum = sum;
  return at;
}

/** The same, at the slots that `locateRun` noted. */
export function mixedFarRun(keys: usize, at: usize, end: usize): usize {
  let writing = Mixed.writing;
  let sum = Mixed.sum;
  for (; at < end; at += 4, keys += STEP) {
    const slot = load<usize>(at, CANDIDATES);
    if (slot === 0) break;
    if (load<Key>(slot) !== load<Key>(keys)) break;
    if (at !== writing) sum += load<u32>(slot, sizeof<Key>()) + 1;
    else {
      store<Value>(slot, Mixed.value++ as Value, sizeof<Key>());
      writing += 40;
    }
  }
  Mixed.writing = writing;
  Mixed.sum = sum;
  return at;
}

/** Deletes a key and inserts the next, in turn. It may stop between the two. */
export function churnRun(keys: usize, at: usize, end: usize): usize {
  for (; at < end; at += 8, keys += 2 * STEP) {
    const home = load<u32>(at) & Groups.mask;
    const lanes = lanesOf(v128.load(Groups.tags + home), v128.load8_splat(at, 3));
    if (lanes === 0) break;
    if (load<Key>(Groups.slots + (home + ctz(lanes)) * SLOT_BYTES) !== load<Key>(keys)) break;
    store<u8>(Groups.tags + home + ctz(lanes), 0);

    const hash = load<u32>(at, 4);
    const group = v128.load(Groups.tags + (hash & Groups.mask));
    const vacant = vacanciesOf(group);
    if ((lanesOf(group, v128.load8_splat(at, 7)) | passed(Groups.counts, hash & Groups.mask, hash)) !== 0)
      return at + 4;
    if (vacant === 0) return at + 4;
    const index = vacantSlot(hash & Groups.mask, vacant);
    store<u8>(Groups.tags + index, hash >> 24);
    store<Key>(Groups.slots + index * SLOT_BYTES, load<Key>(keys, sizeof<Key>()));
    store<Value>(Groups.slots + index * SLOT_BYTES, 0, sizeof<Key>());
  }
  return at;
}
