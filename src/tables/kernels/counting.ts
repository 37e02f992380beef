// Probes and distinct cache lines per operation. In the timed build every hook is empty.
//
// Each line of the table's region has a stamp: the number of the last operation that touched it.
import { access, Caches, nextKey } from './caches';
import { Refusal, refuse } from './imports';

/** Where the sums are among the counts that src/tables/probe-counts.ts reads. Each is a double. */
const PROBES: usize = 0;
const LINES: usize = 8;
const OPERATIONS: usize = 16;
const MOST: usize = 24;
const HISTOGRAM: usize = 32;

/** The histogram follows the sums. Its last bin holds every longer operation too. */
const BINS: u32 = 64;

let counts: usize = 0;
let stamps: usize = 0;
let regionStart: usize = 0;
let regionBytes: usize = 0;
/** The region's, or 0 while lines are not counted: stamps double a large table's cache misses. */
let watchedBytes: usize = 0;
let budget: i64 = 0;
let operation: u32 = 1;
let probes: u32 = 0;
let lines: u32 = 0;

export function openCounts(countsAt: usize, stampsAt: usize, start: usize, bytes: usize): void {
  counts = countsAt;
  stamps = stampsAt;
  regionStart = start;
  regionBytes = bytes;
}

/** Starts counting again, and refuses to go on after `limit` probes. */
export function clearCounts(limit: f64, withLines: bool): void {
  watchedBytes = withLines ? regionBytes : 0;
  memory.fill(counts, 0, HISTOGRAM + 8 * BINS);
  budget = i64(limit);
  probes = 0;
  lines = 0;
  operation++;
}

function stamp(address: usize, bytes: usize): void {
  if (Caches.levels !== 0) access(address, bytes);
  const offset = address - regionStart;
  if (offset >= watchedBytes) return;
  for (let line = offset >> 6; line <= (offset + bytes - 1) >> 6; line++) {
    if (load<u32>(stamps + 4 * line) === operation) continue;
    store<u32>(stamps + 4 * line, operation);
    lines++;
  }
}

/**
 * Memory read or written that is not a probe: a list's head, a string's bytes.
 * @inline
 */
export function touch(address: usize, bytes: usize): void {
  if (COUNTING) stamp(address, bytes);
}

/**
 * One slot, node or bucket examined.
 * @inline
 */
export function probe(address: usize, bytes: usize): void {
  if (COUNTING) {
    probes++;
    if (--budget < 0) refuse(Refusal.OverBudget);
    if ((watchedBytes | Caches.levels) !== 0) stamp(address, bytes);
  }
}

/** @inline */
function addTo(offset: usize, amount: f64): void {
  store<f64>(counts + offset, load<f64>(counts + offset) + amount);
}

function record(): void {
  if (Caches.levels !== 0) nextKey();
  addTo(PROBES, probes);
  addTo(LINES, lines);
  addTo(OPERATIONS, 1);
  addTo(HISTOGRAM + 8 * min(probes, BINS - 1), 1);
  if (f64(probes) > load<f64>(counts + MOST)) store<f64>(counts + MOST, probes);
  probes = 0;
  lines = 0;
  operation++;
}

/** @inline */
export function endOperation(): void {
  if (COUNTING) record();
}
