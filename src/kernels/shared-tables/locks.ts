// Version locks, each guarding every LOCKS-th slot. A version is odd while a writer holds it.
import { Refusal, refuse } from '../imports';
import { Region } from '../layout';
import { LOCKS, LOCKS_AT, SLOT_BYTES } from './slots';

const SPINS: u32 = 2000;
const NAP_NS: i64 = 100_000;
/** Five seconds or more on one version: its holder has died. */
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
 * The lock's version, once no writer holds it.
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

/** In order of address, so that no two writers wait for each other. */
export function lockBoth(slot: usize, other: usize): void {
  acquire(min(lockOf(slot), lockOf(other)));
  if (lockOf(slot) !== lockOf(other)) acquire(max(lockOf(slot), lockOf(other)));
}

export function unlockBoth(slot: usize, other: usize): void {
  atomic.add<u32>(lockOf(slot), 1);
  if (lockOf(slot) !== lockOf(other)) atomic.add<u32>(lockOf(other), 1);
}
