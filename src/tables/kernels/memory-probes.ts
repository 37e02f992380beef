// Loops that measure the machine. A cycle's node is a cache line that begins with the next one's address.
import { random } from './random';

const LINE: usize = 64;

/** Grows a cycle of `from` nodes to `to`. Each goes in after a random earlier one, so every cycle is equally likely. */
export function extendCycle(start: usize, from: u32, to: u32, apart: usize): void {
  if (from === 0) store<usize>(start, start);
  for (let count = max<u32>(from, 1); count < to; count++) {
    const node = start + count * apart;
    const before = start + u32(((random() >> 32) * u64(count)) >> 32) * apart;
    store<usize>(node, load<usize>(before));
    store<usize>(before, node);
  }
}

export function chase(cursor: usize, steps: u32): usize {
  for (let step: u32 = 0; step < steps; step++) cursor = load<usize>(cursor);
  return cursor;
}

/** Advances each of `count` cursors in turn. They wait only for themselves. */
export function chaseMany(cursors: usize, count: u32, steps: u32): void {
  for (let step: u32 = 0; step < steps; step++) {
    for (let at = cursors; at < cursors + 4 * count; at += 4) store<usize>(at, load<usize>(load<usize>(at)));
  }
}

/** A branch on each of these bytes. Its two sides store, so that neither compiler can do without it. */
export function branchOn(bytes: usize, count: u32, cell: usize): void {
  for (let at = bytes; at < bytes + count; at++) {
    if (load<u8>(at) !== 0) store<u32>(cell, at);
    else store<u16>(cell, at, 8);
  }
}

export function readThrough(start: usize, bytes: u32, laps: u32): u32 {
  let even = i32x4.splat(0);
  let odd = even;
  for (let lap: u32 = 0; lap < laps; lap++) {
    for (let at = start; at < start + bytes; at += LINE) {
      even = i32x4.add(even, i32x4.add(v128.load(at), v128.load(at, 16)));
      odd = i32x4.add(odd, i32x4.add(v128.load(at, 32), v128.load(at, 48)));
    }
  }
  return i32x4.extract_lane(i32x4.add(even, odd), 0);
}

/** Two threads, with `first` 0 and 1, pass one line back and forth until it counts to `end`. */
export function rally(cell: usize, first: u32, end: u32): u32 {
  for (let turn = first; turn < end; turn += 2) {
    while (atomic.load<u32>(cell) !== turn) {}
    atomic.store<u32>(cell, turn + 1);
  }
  return 0;
}

export function bump(cell: usize, count: u32): u32 {
  for (let i: u32 = 0; i < count; i++) atomic.add<u32>(cell, 1);
  return atomic.load<u32>(cell);
}
