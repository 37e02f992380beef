// The loops of workloads/loops.ts for `tuned`, a batch at a time (batch.ts). Each settles the usual
// case in the home bucket, with the table's fields in locals, and leaves the rest to table.ts. Keys
// are still handled in order. A batch with a reserved key takes the plain loop.
import { endOperation } from '../../counting';
import { Hasher } from '../../hashes/hasher';
import { Key, Value } from '../../key';
import { scratch } from '../../layout';
import { ADDED, Table } from '../../state';
import {
  churn as plainChurn,
  erase as plainErase,
  find as plainFind,
  insert as plainInsert,
  tally as plainTally,
  toggle as plainToggle,
} from '../../workloads/loops';
import { BATCH, hashBatch, touchBatch } from './batch';
import { Buckets, confirms, examine, lanesOf, passed, setKey, tagOf, valueAt } from './buckets';
import { addHashed, findHashed, putHashed, removeHashed } from './table';

const STEP: usize = sizeof<Key>();

/** @inline */
function findBatch(keys: usize, count: u32): u32 {
  const base = Buckets.base;
  const mask = Buckets.mask;
  const counts = Buckets.counts;
  let sum: u32 = 0;
  for (let at = scratch(), end = at + 4 * count; at < end; at += 4, keys += STEP) {
    const hash = load<u32>(at);
    const key = load<Key>(keys);
    const bucket = base + (hash & mask);
    const lanes = lanesOf(bucket, tagOf(key));
    if (lanes !== 0 && confirms(bucket, ctz(lanes), key)) sum += load<u32>(valueAt(examine(bucket), ctz(lanes))) + 1;
    else if ((lanes | passed(counts, hash & mask, hash)) !== 0) sum += load<u32>(findHashed(hash, key)) + 1;
    else examine(bucket);
    endOperation();
  }
  return sum;
}

/**
 * Stores a new key in its home, if that needs no search and no growth.
 * @inline
 */
function addAtHome(base: usize, counts: usize, offset: u32, hash: u32, key: Key, value: Value): bool {
  const bucket = base + offset;
  const vacant = lanesOf(bucket, 0);
  if (
    (lanesOf(bucket, tagOf(key)) | passed(counts, offset, hash)) !== 0 ||
    vacant === 0 ||
    !confirms(bucket, ctz(vacant), 0)
  )
    return false;
  setKey(examine(bucket), ctz(vacant), key);
  store<Value>(valueAt(bucket, ctz(vacant)), value);
  return true;
}

/** @inline */
function removeAtHome(bucket: usize, key: Key): bool {
  const lanes = lanesOf(bucket, tagOf(key));
  if (lanes === 0 || !confirms(bucket, ctz(lanes), key)) return false;
  setKey(examine(bucket), ctz(lanes), 0);
  return true;
}

/** @inline */
function insertBatch<H extends Hasher>(hasher: H, keys: usize, count: u32, value: Value): void {
  for (let at = scratch(), end = at + 4 * count; at < end; at += 4, keys += STEP, value++) {
    const base = Buckets.base;
    const mask = Buckets.mask;
    const counts = Buckets.counts;
    const first = at;
    const stop = min(end, at + 4 * min(Buckets.limit - Table.count, BATCH));
    for (
      ;
      at < stop && addAtHome(base, counts, load<u32>(at) & mask, load<u32>(at), load<Key>(keys), value);
      at += 4, keys += STEP, value++
    )
      endOperation();
    Table.count += u32(at - first) / 4;
    if (at === end) break;
    const found = putHashed(hasher, load<u32>(at), load<Key>(keys), value);
    if (found !== ADDED) store<Value>(found, value);
    endOperation();
  }
}

/** @inline */
function eraseBatch(keys: usize, count: u32): u32 {
  const base = Buckets.base;
  const mask = Buckets.mask;
  const before = Table.count;
  let atHome: u32 = 0;
  for (let at = scratch(), end = at + 4 * count; at < end; at += 4, keys += STEP) {
    if (removeAtHome(base + (load<u32>(at) & mask), load<Key>(keys))) atHome++;
    else removeHashed(load<u32>(at), load<Key>(keys));
    endOperation();
  }
  Table.count -= atHome;
  return before - Table.count;
}

/** @inline */
function churnBatch<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  let changes: u32 = 0;
  for (let at = scratch(), end = at + 4 * count; at < end; at += 8, keys += 2 * STEP) {
    const base = Buckets.base;
    const mask = Buckets.mask;
    const hash = load<u32>(at, 4);
    const key = load<Key>(keys + STEP);
    if (removeAtHome(base + (load<u32>(at) & mask), load<Key>(keys))) {
      endOperation();
      if (addAtHome(base, Buckets.counts, hash & mask, hash, key, 0)) {
        changes += 2;
        endOperation();
        continue;
      }
      Table.count--;
      changes++;
    } else {
      changes += u32(removeHashed(load<u32>(at), load<Key>(keys)));
      endOperation();
    }
    changes += u32(putHashed(hasher, hash, key, 0) === ADDED);
    endOperation();
  }
  return changes;
}

/** @inline */
function tallyBatch<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  let sum = count;
  for (let at = scratch(), end = at + 4 * count; at < end; at += 4, keys += STEP) {
    const found = putHashed(hasher, load<u32>(at), load<Key>(keys), 1);
    if (found !== ADDED) {
      sum += load<u32>(found);
      store<Value>(found, load<Value>(found) + 1);
    }
    endOperation();
  }
  return sum;
}

/** @inline */
function toggleBatch<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  let added: u32 = 0;
  for (let at = scratch(), end = at + 4 * count; at < end; at += 4, keys += STEP) {
    if (!removeHashed(load<u32>(at), load<Key>(keys))) {
      addHashed(hasher, load<u32>(at), load<Key>(keys), 0);
      added++;
    }
    endOperation();
  }
  return added;
}

enum Work {
  Find,
  Insert,
  Erase,
  Churn,
  Tally,
  Toggle,
}

/** @inline */
function inBatches<H extends Hasher>(hasher: H, work: Work, keys: usize, total: u32, value: u32): u32 {
  let sum: u32 = 0;
  for (let done: u32 = 0; done < total; done += BATCH, keys += BATCH * STEP, value += BATCH) {
    const count = min(total - done, BATCH);
    const isUsual = hashBatch(hasher, keys, count);
    if (isUsual && work !== Work.Find) touchBatch(count, work !== Work.Erase, work !== Work.Erase);
    const before = Table.count;
    if (work === Work.Find) sum += isUsual ? findBatch(keys, count) : plainFind(hasher, keys, count);
    else if (work === Work.Erase) sum += isUsual ? eraseBatch(keys, count) : plainErase(hasher, keys, count);
    else if (work === Work.Churn) sum += isUsual ? churnBatch(hasher, keys, count) : plainChurn(hasher, keys, count);
    else if (work === Work.Tally) sum += isUsual ? tallyBatch(hasher, keys, count) : plainTally(hasher, keys, count);
    else if (work === Work.Toggle) sum += isUsual ? toggleBatch(hasher, keys, count) : plainToggle(hasher, keys, count);
    else if (!isUsual) sum += plainInsert(hasher, keys, count, value);
    else {
      insertBatch(hasher, keys, count, value as Value);
      sum += Table.count - before;
    }
  }
  return sum;
}

export function find<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  return inBatches(hasher, Work.Find, keys, count, 0);
}

export function insert<H extends Hasher>(hasher: H, keys: usize, count: u32, firstValue: u32): u32 {
  return inBatches(hasher, Work.Insert, keys, count, firstValue);
}

export function erase<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  return inBatches(hasher, Work.Erase, keys, count, 0);
}

export function churn<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  return inBatches(hasher, Work.Churn, keys, count, 0);
}

export function tally<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  return inBatches(hasher, Work.Tally, keys, count, 0);
}

export function toggle<H extends Hasher>(hasher: H, keys: usize, count: u32): u32 {
  return inBatches(hasher, Work.Toggle, keys, count, 0);
}
