// A trie over the bytes of string keys. Nodes spell only each key's shortest distinguishing prefix;
// the leaf there holds the value, and the rest of the key as its tail. A key that is a prefix of
// another ends in a leaf labelled END. Children are a linked list, and a probe is one node examined.
//
// Every inner node but the root has two or more leaves below it, and deletion restores that. A
// search takes one byte a level, so it ends. Nothing recurses: keys may share a megabyte.
import { allocate, ensureRoom, free } from '../arena';
import { bytesOf, copyBytes, lengthOf, sameBytes } from '../bytes';
import { probe, touch } from '../counting';
import { Hasher } from '../hashes/hasher';
import { Key, keep, Value } from '../key';
import { ABSENT, ADDED, isDone, Table, Visitor } from '../state';

export const RESERVES_KEYS = false;

const END: u32 = 256;

@unmanaged
@final
class Node {
  label: u32;
  sibling: usize;
  child: usize;
  parent: usize;
  /** A record (bytes.ts) in a leaf, 0 in an inner node. */
  tail: usize;
  value: u32;
}

declare let root: usize;
/** Where `walk` spells out a key: room for the longest one stored. */
declare let spelling: usize;
declare let spellingRoom: u32;
/** Set by `descend`: the bytes of the key that the nodes passed account for. */
let depth: u32 = 0;

/** @inline */
function nodeAt(address: usize): Node {
  return changetype<Node>(address);
}

/**
 * A leaf's tail and value stand for its entry.
 * @inline
 */
function entryOf(leaf: usize): usize {
  return leaf + offsetof<Node>('tail');
}

/** @inline */
function labelAt(record: usize, index: u32): u32 {
  return index < lengthOf(record) ? u32(load<u8>(bytesOf(record) + index)) : END;
}

function newNode(parent: usize, label: u32, tail: usize, value: u32): usize {
  const address = allocate(offsetof<Node>());
  touch(address, offsetof<Node>());
  const node = nodeAt(address);
  node.label = label;
  node.child = 0;
  node.parent = parent;
  node.tail = tail;
  node.value = value;
  node.sibling = parent === 0 ? 0 : nodeAt(parent).child;
  if (parent !== 0) nodeAt(parent).child = address;
  Table.slots++;
  return address;
}

function freeNode(address: usize): void {
  const tail = nodeAt(address).tail;
  if (tail !== 0) free(tail, 4 + lengthOf(tail));
  free(address, offsetof<Node>());
  Table.slots--;
}

/** A leaf for the byte of `record` at `index`, with the bytes after it as its tail. */
function newLeaf(parent: usize, record: usize, index: u32, value: u32): void {
  const length = lengthOf(record) - min(index + 1, lengthOf(record));
  const tail = allocate(4 + length);
  store<u32>(tail, length);
  copyBytes(bytesOf(tail), bytesOf(record) + index + 1, length);
  newNode(parent, labelAt(record, index), tail, value);
}

export function create(_slots: u32): void {
  Table.slots = 0;
  root = newNode(0, END, 0, 0);
  spellingRoom = 4;
  spelling = allocate(spellingRoom);
}

/** The last node on the key's path: a leaf, or an inner node without the next byte. */
function descend(key: usize): usize {
  let at = root;
  let index: u32 = 0;
  probe(root, offsetof<Node>());
  while (nodeAt(at).tail === 0) {
    const label = labelAt(key, index);
    let child = nodeAt(at).child;
    for (; child !== 0; child = nodeAt(child).sibling) {
      probe(child, offsetof<Node>());
      if (nodeAt(child).label === label) break;
    }
    if (child === 0) break;
    at = child;
    index += u32(label !== END);
  }
  depth = index;
  return at;
}

/** @inline */
function holds(at: usize, key: usize): bool {
  const tail = nodeAt(at).tail;
  if (tail === 0) return false;
  touch(tail, 4 + lengthOf(tail));
  return lengthOf(tail) === lengthOf(key) - depth && sameBytes(bytesOf(tail), bytesOf(key) + depth, lengthOf(tail));
}

export function find<H extends Hasher>(_hasher: H, key: Key): usize {
  const at = descend(key);
  return holds(at, key) ? entryOf(at) : ABSENT;
}

export function put<H extends Hasher>(_hasher: H, key: Key, value: Value): usize {
  let at = descend(key);
  if (holds(at, key)) return entryOf(at);
  if (lengthOf(key) + 4 > spellingRoom) {
    const larger = allocate(4 + lengthOf(key));
    free(spelling, spellingRoom);
    spelling = larger;
    spellingRoom = 4 + lengthOf(key);
  }
  const tail = nodeAt(at).tail;
  let shared: u32 = 0;
  while (tail !== 0 && labelAt(tail, shared) === labelAt(key, depth + shared)) shared++;
  ensureRoom(u64(shared + 2) * offsetof<Node>() + 4 * u64(spellingRoom) + 256);
  if (tail !== 0) {
    // The leaf becomes the top of a path that spells what the two keys share.
    const other = nodeAt(at).value;
    nodeAt(at).tail = 0;
    for (let i: u32 = 0; i < shared; i++) at = newNode(at, labelAt(tail, i), 0, 0);
    newLeaf(at, tail, shared, other);
    free(tail, 4 + lengthOf(tail));
  }
  newLeaf(at, key, depth + shared, value);
  Table.count++;
  return ADDED;
}

export function deleteKey<H extends Hasher>(_hasher: H, key: Key): bool {
  const leaf = descend(key);
  if (!holds(leaf, key)) return false;
  ensureRoom(2 * u64(spellingRoom));
  const parent = nodeAt(leaf).parent;
  let pointer = parent + offsetof<Node>('child');
  while (load<usize>(pointer) !== leaf) pointer = load<usize>(pointer) + offsetof<Node>('sibling');
  store<usize>(pointer, nodeAt(leaf).sibling);
  freeNode(leaf);
  Table.count--;
  if (hasOneChild(parent) && nodeAt(nodeAt(parent).child).tail !== 0) collapse(nodeAt(parent).child);
  return true;
}

/** @inline */
function hasOneChild(at: usize): bool {
  return at !== root && nodeAt(nodeAt(at).child).sibling === 0;
}

/** Folds the path above a lone leaf back into its tail. */
function collapse(leaf: usize): void {
  let top = leaf;
  while (hasOneChild(nodeAt(top).parent)) top = nodeAt(top).parent;
  spell(leaf, top);
  const tail = allocate(4 + lengthOf(spelling));
  copyBytes(tail, spelling, 4 + lengthOf(spelling));
  nodeAt(top).tail = tail;
  nodeAt(top).value = nodeAt(leaf).value;
  nodeAt(top).child = 0;
  for (let at = leaf; at !== top; ) {
    const parent = nodeAt(at).parent;
    freeNode(at);
    at = parent;
  }
}

/** Writes to `spelling` the part of a leaf's key that lies below `top`. */
function spell(leaf: usize, top: usize): void {
  let index: u32 = 0;
  for (let at = leaf; at !== top; at = nodeAt(at).parent) index += u32(nodeAt(at).label !== END);
  const tail = nodeAt(leaf).tail;
  store<u32>(spelling, index + lengthOf(tail));
  copyBytes(bytesOf(spelling) + index, bytesOf(tail), lengthOf(tail));
  for (let at = leaf; at !== top; at = nodeAt(at).parent) {
    if (nodeAt(at).label !== END) store<u8>(bytesOf(spelling) + --index, nodeAt(at).label);
  }
}

export function reserve<H extends Hasher>(_hasher: H, _entries: u32): void {}

export function shrinkTo<H extends Hasher>(_hasher: H, _least: u32): void {}

export function destroy(): void {
  deleteAll();
  freeNode(root);
  free(spelling, spellingRoom);
}

/** A copy of a node, under another parent. Its child and its sibling are still the original's. */
function copyNode(original: usize, parent: usize): usize {
  probe(original, offsetof<Node>());
  const copy = allocate(offsetof<Node>());
  copyBytes(copy, original, offsetof<Node>());
  nodeAt(copy).parent = parent;
  if (nodeAt(copy).tail !== 0) nodeAt(copy).tail = keep(nodeAt(copy).tail as Key);
  return copy;
}

export function duplicate(): void {
  spelling = allocate(spellingRoom);
  root = copyNode(root, 0);
  let at = root;
  while (true) {
    if (nodeAt(at).child !== 0) {
      nodeAt(at).child = copyNode(nodeAt(at).child, at);
      at = nodeAt(at).child;
      continue;
    }
    while (at !== root && nodeAt(at).sibling === 0) at = nodeAt(at).parent;
    if (at === root) return;
    nodeAt(at).sibling = copyNode(nodeAt(at).sibling, nodeAt(at).parent);
    at = nodeAt(at).sibling;
  }
}

export function deleteAll(): void {
  let at = root;
  while (at !== root || nodeAt(root).child !== 0) {
    if (nodeAt(at).child !== 0) {
      at = nodeAt(at).child;
      continue;
    }
    probe(at, offsetof<Node>());
    const parent = nodeAt(at).parent;
    nodeAt(parent).child = nodeAt(at).sibling;
    freeNode(at);
    at = parent;
  }
}

export function walk<V extends Visitor>(visitor: V): u32 {
  let sum: u32 = 0;
  let at = nodeAt(root).child;
  while (at !== 0) {
    probe(at, offsetof<Node>());
    if (nodeAt(at).tail === 0) {
      at = nodeAt(at).child;
      continue;
    }
    if (visitor.readsKeys()) spell(at, root);
    sum = visitor.visit(spelling as Key, entryOf(at), sum);
    if (isDone(visitor, sum)) break;
    while (at !== root && nodeAt(at).sibling === 0) at = nodeAt(at).parent;
    at = nodeAt(at).sibling;
  }
  return sum;
}
