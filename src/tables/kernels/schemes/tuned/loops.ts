// The loops of workloads/loops.ts for `tuned`, a batch at a time (batch.ts). Most keys are settled by
// runs.ts, and the rest by table.ts. A key's writes happen in order. The counting build takes the plain
// loops, which examine the same groups.
import { Hasher } from '../../hashes/hasher';
import { Key, Value } from '../../key';
import { scratch } from '../../layout';
import { ABSENT, ADDED, setValue, Table, valueIn } from '../../state';
import { BATCH, hashBatch, touchTags, touchTagsAndCounts } from './batch';
import { findRunOfFours } from './fours';
import { Groups, SLOT_BYTES } from './groups';
import {
  aimRun,
  Copy,
  churnRun,
  copiedValue,
  deleteFarRun,
  deleteRun,
  findRun,
  Increment,
  insertRun,
  Listed,
  locateRun,
  Mixed,
  mixedFarRun,
  mixedRun,
  Numbered,
  pickRun,
  Read,
  rejectRun,
  settleRun,
  siftRun,
  touchCandidates,
  Unsettled,
  Use,
  Values,
} from './runs';
import { addHashed, deleteHashed, findHashed, putHashed } from './table';

const STEP: usize = sizeof<Key>();
/** Up to this size, going over a batch twice costs more than it saves. */
const FAR_BYTES: u32 = 1 << 22;
/** The same for misses, which read only the tags. */
const FAR_TAGS: u32 = 1 << 20;

/** Of the keys of the last batch that was looked up, the sixteenths that were there. It chooses the next one's run. */
let presence: u32 = 16;
/** Whether nearly all keys of the last batch that was inserted were new. It chooses what the next one fetches. */
let wereNew = true;

/** @inline */
function keyFor(keys: usize, at: usize): usize {
  return keys + (at - scratch()) * (STEP / 4);
}

/**
 * Where a run lists the keys that it did not settle: beyond the batch's hashes.
 * @inline
 */
function unsettledList(): usize {
  return scratch() + 4 * BATCH + 64;
}

/** @inline */
function isLarge(): bool {
  return Table.slots > FAR_BYTES / SLOT_BYTES;
}

/** In a large table, notes each key's likely slot first, so that the loads of the slots overlap. */
function locateIfFar(end: usize): bool {
  if (!isLarge()) return false;
  touchTags(end);
  locateRun(scratch(), end);
  touchCandidates(scratch(), end);
  return true;
}

/** In a large table, starts the loads that a batch of writes will wait for. */
function aimIfFar(end: usize): void {
  if (!isLarge()) return;
  touchTagsAndCounts(end);
  aimRun(scratch(), end);
  touchCandidates(scratch(), end);
}

function findBatch<U extends Use>(keys: usize, end: usize): u32 {
  const unsettled = unsettledList();
  const count = u32(end - scratch()) / 4;
  let sum: u32 = 0;
  let present: u32 = 0;
  if (presence < 15 && Table.slots > FAR_TAGS) touchTagsAndCounts(end);
  if (presence === 0) {
    rejectRun(scratch(), end, unsettled);
  } else if (presence < 15) {
    siftRun(scratch(), end);
    if (isLarge()) touchCandidates(scratch(), end);
    sum = pickRun<U>(keys, scratch(), end, unsettled);
    present = Unsettled.found;
  } else {
    const isFours = changetype<U>(0) instanceof Read && count % 4 === 0;
    if (locateIfFar(end)) sum = settleRun<U>(keys, scratch(), end, unsettled);
    else if (isFours) sum = findRunOfFours(keys, scratch(), end, unsettled);
    else sum = findRun<U>(keys, scratch(), end, unsettled);
    present = count - u32(Unsettled.end - unsettled) / 4;
  }
  for (let next = unsettled; next < Unsettled.end; next += 4) {
    const at = load<usize>(next);
    const found = findHashed(load<u32>(at), load<Key>(keyFor(keys, at)));
    if (found === ABSENT) continue;
    sum += changetype<U>(0).of(found, at, -1);
    present++;
  }
  presence = (16 * present) / count;
  return sum;
}

function insertBatch<H extends Hasher, V extends Values>(hasher: H, keys: usize, end: usize, firstCursor: u32): u32 {
  const before = Table.count;
  const values = changetype<V>(0);
  // A new key's slot is only written, and the processor does not wait for a write.
  if (!wereNew) aimIfFar(end);
  else if (isLarge()) touchTagsAndCounts(end);
  for (let at = scratch(); at < end; at += 4) {
    const from = at;
    const stop = min(end, at + 4 * min(Groups.limit - Table.count, BATCH));
    at = insertRun<V>(keyFor(keys, at), at, stop, firstCursor + (u32(at - scratch()) / 4) * values.step());
    Table.count += u32(at - from) / 4;
    if (at === end) break;
    const value = values.at(firstCursor + (u32(at - scratch()) / 4) * values.step());
    const found = putHashed(hasher, load<u32>(at), load<Key>(keyFor(keys, at)), value);
    if (found !== ADDED) setValue(found, value);
  }
  const added = Table.count - before;
  wereNew = 8 * added > 7 * (u32(end - scratch()) / 4);
  return added;
}

function deleteBatch(keys: usize, end: usize): u32 {
  const before = Table.count;
  const isFar = locateIfFar(end);
  for (let at = scratch(); at < end; at += 4) {
    const from = at;
    at = isFar ? deleteFarRun(keyFor(keys, at), at, end) : deleteRun(keyFor(keys, at), at, end);
    Table.count -= u32(at - from) / 4;
    if (at < end) deleteHashed(load<u32>(at), load<Key>(keyFor(keys, at)));
  }
  return before - Table.count;
}

function churnBatch<H extends Hasher>(hasher: H, keys: usize, end: usize): u32 {
  let changes: u32 = 0;
  for (let at = scratch(); at < end; at += 4) {
    const from = at;
    at = churnRun(keyFor(keys, at), at, end);
    changes += u32(at - from) / 4;
    if (at === end) break;
    if ((at - from) % 8 !== 0) Table.count--;
    else {
      changes += u32(deleteHashed(load<u32>(at), load<Key>(keyFor(keys, at))));
      at += 4;
    }
    changes += u32(putHashed(hasher, load<u32>(at), load<Key>(keyFor(keys, at)), 0) === ADDED);
  }
  return changes;
}

/** Counts come out the same in any order, so the keys that are at home go first. */
function incrementBatch<H extends Hasher>(hasher: H, keys: usize, end: usize): u32 {
  const unsettled = unsettledList();
  let sum = findRun<Increment>(keys, scratch(), end, unsettled);
  for (let next = unsettled; next < Unsettled.end; next += 4, sum++) {
    const at = load<usize>(next);
    const found = putHashed(hasher, load<u32>(at), load<Key>(keyFor(keys, at)), 1);
    if (found === ADDED) continue;
    sum += u32(valueIn(found));
    setValue(found, valueIn(found) + 1);
  }
  return sum;
}

function toggleBatch<H extends Hasher>(hasher: H, keys: usize, end: usize): u32 {
  let added: u32 = 0;
  for (let at = scratch(); at < end; at += 4, keys += STEP) {
    if (deleteHashed(load<u32>(at), load<Key>(keys))) continue;
    addHashed(hasher, load<u32>(at), load<Key>(keys), 0);
    added++;
  }
  return added;
}

enum Work {
  Find,
  Insert,
  Set,
  Delete,
  Churn,
  Increment,
  Toggle,
}

function inBatches<H extends Hasher>(hasher: H, work: Work, keys: usize, total: u32, value: u32): u32 {
  let sum: u32 = 0;
  for (let done: u32 = 0; done < total; done += BATCH, keys += BATCH * STEP) {
    const end = scratch() + 4 * min(total - done, BATCH);
    hashBatch(hasher, keys, end);
    if (work === Work.Churn || work === Work.Increment || work === Work.Toggle) aimIfFar(end);
    if (work === Work.Find) sum += findBatch<Read>(keys, end);
    else if (work === Work.Insert) sum += insertBatch<H, Numbered>(hasher, keys, end, value + done);
    else if (work === Work.Set) sum += insertBatch<H, Listed>(hasher, keys, end, value + done * sizeof<Value>());
    else if (work === Work.Delete) sum += deleteBatch(keys, end);
    else if (work === Work.Churn) sum += churnBatch(hasher, keys, end);
    else if (work === Work.Increment) sum += incrementBatch(hasher, keys, end);
    else sum += toggleBatch(hasher, keys, end);
  }
  return sum;
}

export function find<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  return inBatches(hasher, Work.Find, keys, count, 0);
}

export function insert<H extends Hasher>(hasher: H, keys: usize, count: u32, firstValue: u32): u32 {
  return inBatches(hasher, Work.Insert, keys, count, firstValue);
}

export function deleteKeys<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  return inBatches(hasher, Work.Delete, keys, count, 0);
}

export function churn<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  return inBatches(hasher, Work.Churn, keys, count, 0);
}

export function increment<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  return inBatches(hasher, Work.Increment, keys, count, 0);
}

export function toggle<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  return inBatches(hasher, Work.Toggle, keys, count, 0);
}

export function mixed<H extends Hasher>(hasher: H, keys: usize, count: u32, firstValue: u32): u32 {
  const tens = BATCH - (BATCH % 10);
  Mixed.sum = 0;
  Mixed.value = firstValue;
  for (let done: u32 = 0; done < count; done += tens, keys += tens * STEP) {
    const end = scratch() + 4 * min(count - done, tens);
    hashBatch(hasher, keys, end);
    let isFar = locateIfFar(end);
    Mixed.writing = scratch() + 36;
    for (let at = scratch(); at < end; at += 4) {
      at = isFar ? mixedFarRun(keyFor(keys, at), at, end) : mixedRun(keyFor(keys, at), at, end);
      if (at === end) break;
      const key = load<Key>(keyFor(keys, at));
      if (at !== Mixed.writing) {
        Mixed.sum += u32(valueIn(findHashed(load<u32>(at), key))) + 1;
        continue;
      }
      const found = putHashed(hasher, load<u32>(at), key, Mixed.value as Value);
      // A new key may have moved the others from where they were noted.
      if (found === ADDED) isFar = false;
      else setValue(found, Mixed.value as Value);
      Mixed.value++;
      Mixed.writing += 40;
    }
  }
  return Mixed.sum;
}

export function setMany<H extends Hasher>(hasher: H, keys: usize, count: u32, values: usize): void {
  inBatches(hasher, Work.Set, keys, count, u32(values));
}

/** Moves what `Copy` left in the scratch area to the caller's arrays, 16 keys a step. They have room for that. */
function copyOut(end: usize, values: usize, found: usize): void {
  const zero = i32x4.splat(0);
  for (let at = scratch(); at < end; at += 64, found += 16) {
    const low = i16x8.narrow_i32x4_s(i32x4.eq(v128.load(at), zero), i32x4.eq(v128.load(at, 16), zero));
    const high = i16x8.narrow_i32x4_s(i32x4.eq(v128.load(at, 32), zero), i32x4.eq(v128.load(at, 48), zero));
    v128.store(found, i8x16.neg(i8x16.narrow_i16x8_s(low, high)));
  }
  for (let from = copiedValue(scratch()), last = copiedValue(end); from < last; from += 16, values += 16) {
    v128.store(values, v128.load(from));
    v128.store(from, zero);
  }
}

export function getMany<H extends Hasher>(hasher: H, keys: usize, count: u32, values: usize, found: usize): void {
  memory.fill(copiedValue(scratch()), 0, BATCH * sizeof<Value>());
  for (let done: u32 = 0; done < count; done += BATCH, keys += BATCH * STEP) {
    const end = scratch() + 4 * min(count - done, BATCH);
    hashBatch(hasher, keys, end);
    findBatch<Copy>(keys, end);
    copyOut(end, values + done * sizeof<Value>(), found + done);
  }
}
