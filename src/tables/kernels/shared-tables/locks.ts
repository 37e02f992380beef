// Version locks (seqlocks). Slots share LOCKS locks, by their position modulo LOCKS. A lock is a counter, which is odd while a writer holds it.
import { Refusal, refuse } from '../imports';
import { Region } from '../layout';
import { LOCKS, LOCKS_AT, SLOT_BYTES } from './slots';

const SPINS: u32 = 2000;
const NAP_NS: i64 = 100_000;
/** After this many naps (five seconds or more) without a change of version, the lock's holder is assumed to have died. */
const NAPS: u32 = 50_000;

/** @inline */
export function lockOf(slot: usize): usize {
  return Region.start + LOCKS_AT + 4 * ((slot / SLOT_BYTES) % LOCKS);
}

function awaitChange(lock: usize, version: u32): void {
  for (let tries: u32 = 0; atomic.load<u32>(lock) === version; tries++) {
    if (tries > SPINS + NAPS) refuse(Refusal.Abandoned);
    if (tries > SPINS) atomic.wait<i32>(lock, version, NAP_NS);
  }
}

/**
 * Waits until no writer holds the lock, and returns its version.
 * @inline
 */
export function settled(lock: usize): u32 {
  let version = atomic.load<u32>(lock);
  while ((version & 1) !== 0) {
    awaitChange(lock, version);
    version = atomic.load<u32>(lock);
  }
  return version;
}

/** @inline */
function acquire(lock: usize): void {
  let version = settled(lock);
  while (atomic.cmpxchg<u32>(lock, version, version + 1) !== version) version = settled(lock);
}

/** Takes the locks of both slots in order of address, so that two writers cannot deadlock. */
export function lockBoth(slot: usize, other: usize): void {
  acquire(min(lockOf(slot), lockOf(other)));
  if (lockOf(slot) !== lockOf(other)) acquire(max(lockOf(slot), lockOf(other)));
}

export function unlockBoth(slot: usize, other: usize): void {
  atomic.add<u32>(lockOf(slot), 1);
  if (lockOf(slot) !== lockOf(other)) atomic.add<u32>(lockOf(other), 1);
}
