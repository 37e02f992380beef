// The loops of workloads/loops.ts for `tuned`, a batch at a time (batch.ts). Most keys are settled by
// runs.ts, and the rest by table.ts. A key's writes happen in order. The counting build takes the plain
// loops, which examine the same groups.
import { Hasher } from '../../hashes/hasher';
import { Key, Value } from '../../key';
import { scratch } from '../../layout';
import { ADDED, Table } from '../../state';
import { BATCH, hashBatch, touchHomes } from './batch';
import { Groups } from './groups';
import { churnRun, deleteRun, findRun, Increment, insertRun, Read, siftRun, Unsettled } from './runs';
import { addHashed, deleteHashed, findHashed, putHashed } from './table';

const STEP: usize = sizeof<Key>();
/** Up to these sizes in bytes, touching a table first costs more than it saves. */
const FAR_FOR_LOOKUPS: u32 = 1 << 24;
const FAR_FOR_WRITES: u32 = 1 << 22;

/** Whether most keys of the last batch that was looked up were absent. */
let mostlyMisses = false;

/** @inline */
function keyFor(keys: usize, at: usize): usize {
  return keys + (at - scratch()) * (STEP / 4);
}

/**
 * Where a run lists the keys that it did not settle: beyond the batch's hashes.
 * @inline
 */
function unsettledList(): usize {
  return scratch() + 8 * BATCH;
}

function findBatch(keys: usize, end: usize): u32 {
  const unsettled = unsettledList();
  let sum: u32 = 0;
  if (mostlyMisses) siftRun(scratch(), end, unsettled);
  else {
    touchHomes(end, FAR_FOR_LOOKUPS);
    sum = findRun<Read>(keys, scratch(), end, unsettled);
  }
  // Either run leaves a long list when it was the wrong one for these keys.
  if (Unsettled.end - unsettled > (end - scratch()) / 2) mostlyMisses = !mostlyMisses;
  for (let next = unsettled; next < Unsettled.end; next += 4) {
    const at = load<usize>(next);
    sum += load<u32>(findHashed(load<u32>(at), load<Key>(keyFor(keys, at)))) + 1;
  }
  return sum;
}

function insertBatch<H extends Hasher>(hasher: H, keys: usize, end: usize, firstValue: u32): u32 {
  const before = Table.count;
  for (let at = scratch(); at < end; at += 4) {
    const from = at;
    const stop = min(end, at + 4 * min(Groups.limit - Table.count, BATCH));
    at = insertRun(keyFor(keys, at), at, stop, (firstValue + u32(at - scratch()) / 4) as Value);
    Table.count += u32(at - from) / 4;
    if (at === end) break;
    const value = (firstValue + u32(at - scratch()) / 4) as Value;
    const found = putHashed(hasher, load<u32>(at), load<Key>(keyFor(keys, at)), value);
    if (found !== ADDED) store<Value>(found, value);
  }
  return Table.count - before;
}

function deleteBatch(keys: usize, end: usize): u32 {
  const before = Table.count;
  for (let at = scratch(); at < end; at += 4) {
    const from = at;
    at = deleteRun(keyFor(keys, at), at, end);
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
    sum += load<u32>(found);
    store<Value>(found, load<Value>(found) + 1);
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
    if (work !== Work.Find) touchHomes(end, FAR_FOR_WRITES);
    if (work === Work.Find) sum += findBatch(keys, end);
    else if (work === Work.Insert) sum += insertBatch(hasher, keys, end, value + done);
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
