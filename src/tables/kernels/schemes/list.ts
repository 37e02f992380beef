// Singly linked lists of entries, for the tables that chain. A list is the address of its head
// pointer; nodes come from the arena's pool for their size.
import { allocate, free } from '../arena';
import { probe, touch } from '../counting';
import { Key, keep, matches, release, Value } from '../key';
import { ABSENT, isDone, setValue, Table, Visitor, valueIn } from '../state';

/** | key | value | next | and, after u64 keys, 4 bytes of padding. */
const NODE_BYTES: usize = 3 * sizeof<Key>();
export const NEXT_AT: usize = 2 * sizeof<Key>();

/** @inline */
export function keyOfNode(node: usize): Key {
  probe(node, NODE_BYTES);
  return load<Key>(node);
}

/**
 * A miss counts the end of the list as a probe.
 * @inline
 */
export function findIn(list: usize, key: Key): usize {
  touch(list, 4);
  for (let node = load<usize>(list); node !== 0; node = load<usize>(node + NEXT_AT)) {
    if (matches(keyOfNode(node), key)) return node;
  }
  probe(list, 4);
  return ABSENT;
}

/** @inline */
export function link(list: usize, node: usize): void {
  touch(list, 4);
  store<usize>(node + NEXT_AT, load<usize>(list));
  store<usize>(list, node);
}

/** @inline */
export function addTo(list: usize, key: Key, value: Value): void {
  const kept = keep(key);
  const node = allocate(NODE_BYTES);
  touch(node, NODE_BYTES);
  store<Key>(node, kept);
  setValue(node, value);
  link(list, node);
  Table.count++;
}

/** @inline */
export function deleteFrom(list: usize, key: Key): bool {
  touch(list, 4);
  for (let pointer = list; load<usize>(pointer) !== 0; pointer = load<usize>(pointer) + NEXT_AT) {
    const node = load<usize>(pointer);
    if (!matches(keyOfNode(node), key)) continue;
    store<usize>(pointer, load<usize>(node + NEXT_AT));
    release(load<Key>(node));
    free(node, NODE_BYTES);
    Table.count--;
    return true;
  }
  probe(list, 4);
  return false;
}

/** @inline */
export function freeList(list: usize): void {
  touch(list, 4);
  for (let node = load<usize>(list); node !== 0; ) {
    const next = load<usize>(node + NEXT_AT);
    release(keyOfNode(node));
    free(node, NODE_BYTES);
    node = next;
  }
  store<usize>(list, 0);
}

/** Replaces the nodes of a list, which belong to another table, with copies. */
export function duplicateList(list: usize): void {
  touch(list, 4);
  for (let pointer = list; load<usize>(pointer) !== 0; pointer = load<usize>(pointer) + NEXT_AT) {
    const original = load<usize>(pointer);
    const node = allocate(NODE_BYTES);
    touch(node, NODE_BYTES);
    store<Key>(node, keep(keyOfNode(original)));
    setValue(node, valueIn(original));
    store<usize>(node + NEXT_AT, load<usize>(original + NEXT_AT));
    store<usize>(pointer, node);
  }
}

/** @inline */
export function walkList<V extends Visitor>(list: usize, visitor: V, sum: u32): u32 {
  probe(list, 4);
  for (let node = load<usize>(list); node !== 0; node = load<usize>(node + NEXT_AT)) {
    sum = visitor.visit(keyOfNode(node), node, sum);
    if (isDone(visitor, sum)) break;
  }
  return sum;
}
