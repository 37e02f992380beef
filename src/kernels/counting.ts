// Probes and distinct cache lines per operation. In the timed build every hook is empty.
//
// Each line of the table's region has a stamp: the number of the last operation that touched it.
import { Refusal, refuse } from './imports';

/** The counts that src/tables/probe-counts.ts reads. */
@unmanaged
class Sums {
  probes: f64;
  lines: f64;
  operations: f64;
  most: f64;
}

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
  memory.fill(counts, 0, offsetof<Sums>() + 8 * BINS);
  budget = i64(limit);
  probes = 0;
  lines = 0;
  operation++;
}

function stamp(address: usize, bytes: usize): void {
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
    if (watchedBytes !== 0) stamp(address, bytes);
  }
}

function record(): void {
  const sums = changetype<Sums>(counts);
  sums.probes += probes;
  sums.lines += lines;
  sums.operations += 1;
  sums.most = max<f64>(sums.most, probes);
  const bin = counts + offsetof<Sums>() + 8 * min(probes, BINS - 1);
  store<f64>(bin, load<f64>(bin) + 1);
  probes = 0;
  lines = 0;
  operation++;
}

/** @inline */
export function endOperation(): void {
  if (COUNTING) record();
}
