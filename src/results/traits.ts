// What is known of the built-in tables and the workloads, so that no analysis has to know one by its name.
import type { z } from 'zod';
import type { tableTraits } from './traits-schema.ts';

export type Traits = z.output<typeof tableTraits>;

const SCHEMES = ['linear', 'quadratic', 'double', 'cuckoo'];
const PEERS = ['boost', 'absl-batched', 'absl', 'rust', 'tsl-robin', 'dense', 'pbds', 'std', 'js-map'];

/** A run stores these, and a result that has none is read with them. */
export const BUILT_IN_TRAITS: Record<string, Traits> = {
  ...Object.fromEntries(SCHEMES.map((name) => [name, { role: 'textbook' }])),
  ...Object.fromEntries(SCHEMES.map((twinOf) => [`c-${twinOf}`, { role: 'twin', twinOf, isFlat: true }])),
  'cuckoo-branchless': { role: 'textbook', formOf: 'cuckoo' },
  'c-cuckoo-branchless': { role: 'twin', twinOf: 'cuckoo-branchless', isFlat: true },
  ...Object.fromEntries(
    PEERS.map((name, rank) => [
      name,
      { role: 'peer', rank, batches: name === 'absl-batched', isFlat: !['std', 'js-map'].includes(name) },
    ]),
  ),
  tuned: { role: 'fastest', batches: true, hasTags: true },
  'c-tuned': { role: 'ceiling', batches: true, isFlat: true },
  'js-tuned': { role: 'library' },
};

/** What a built-in table is, where its name does not say. */
export const TABLE_MEANINGS = new Map([
  ['cuckoo-branchless', 'cuckoo hashing that reads both slots of a key at once, and does not branch between them'],
  ['tuned', "hashbench's own table that is built for speed, and is none of the textbook's schemes"],
  ['c-tuned', 'the fastest table that hashbench has in C'],
  ['js-tuned', 'the table that hashbench offers to JavaScript programs'],
  ['js-map', "JavaScript's Map"],
  ['cuckoo-bucket', 'cuckoo hashing with four slots in a bucket'],
  ['std', 'std::unordered_map'],
  ['boost', 'boost::unordered_flat_map'],
  ['absl', 'absl::flat_hash_map'],
  ['tsl-robin', 'tsl::robin_map'],
  ['dense', 'google::dense_hash_map'],
  ['pbds', '__gnu_pbds::gp_hash_table'],
  ['rust', "Rust's HashMap"],
]);

/** What the keys of a built-in pattern are. */
export const PATTERN_MEANINGS = new Map([
  ['dense', 'keys that are numbered 0, 1, 2 and so on'],
  ['strided', 'keys that lie a fixed step apart, or strings with a long common prefix'],
  ['grid', 'keys whose bytes all take the same few values'],
  ['high-bits', 'keys that differ only in their top bits'],
]);

/** The three operations of any dictionary, which an overview speaks of first. */
export const BASIC_WORKLOADS = ['hit', 'miss', 'insert'];

/** The built-in tables that a JavaScript program can use. Their times include the call from JavaScript. */
export const JAVASCRIPT_TABLES = ['js-map', 'js-tuned'];

export interface WorkloadTraits {
  /** What a table does, as in "linear finds keys". */
  verb: string;
  /** One of its operations, as in "a hit". */
  operation: string;
  /** What it does, where its name does not say. */
  meaning?: string;
  /** True when it mostly searches, so the model gives it the constants of a lookup. */
  isLookup?: true;
  /** True for the everyday operations, which the findings speak of first. */
  isEveryday?: true;
  /** True when each operation waits for the last, so nothing overlaps. */
  isSerial?: true;
  /** True when no table can fetch its keys ahead. */
  isUnbatched?: true;
  /** True when most entries are removed first, so a table may shrink. */
  isEmptied?: true;
  /** True when it visits the entries, and is given no keys. */
  isScan?: true;
  /** True when a few keys take most of its operations, so most of the table stays out of the caches. */
  isSkewed?: true;
  /** The textbook's figure for its probes. Filling a table costs on average what a hit does: a key is found where it was put. */
  probesLike?: 'hit' | 'miss';
  /** True when it has that figure although it also writes. */
  writes?: true;
  /** The workloads that count the costs which this one lets a table put off. */
  paidIn?: string[];
}

const WORKLOAD_TRAITS: Record<string, Partial<WorkloadTraits>> = {
  hit: {
    verb: 'finds keys',
    operation: 'a hit',
    meaning: 'a lookup of a stored key',
    isLookup: true,
    isEveryday: true,
    probesLike: 'hit',
  },
  miss: {
    verb: 'rules out absent keys',
    operation: 'a miss',
    meaning: 'a lookup of an absent key',
    isLookup: true,
    isEveryday: true,
    probesLike: 'miss',
  },
  'hit-or-miss': {
    verb: 'answers hits and misses in random order',
    meaning: 'hits and misses in random order',
    isLookup: true,
    isEveryday: true,
  },
  aged: {
    verb: 'looks up keys after many deletes (aged)',
    meaning: 'hits and misses after many deletes',
    isLookup: true,
  },
  chain: {
    verb: 'answers dependent lookups (chain)',
    meaning: 'hits that each wait for the one before',
    isLookup: true,
    isEveryday: true,
    isSerial: true,
    probesLike: 'hit',
    isUnbatched: true,
  },
  zipf: {
    verb: 'answers skewed lookups (zipf)',
    meaning: 'hits that mostly go to a few keys',
    isLookup: true,
    isEveryday: true,
    isSkewed: true,
  },
  mixed: {
    verb: 'reads and updates (mixed)',
    writes: true,
    meaning: '90% hits and 10% updates',
    isLookup: true,
    probesLike: 'hit',
  },
  insert: {
    verb: 'inserts',
    writes: true,
    operation: 'an insert',
    meaning: 'adding a new key, with room reserved',
    isEveryday: true,
    probesLike: 'hit',
  },
  grow: { verb: 'grows from empty', meaning: 'inserts with no room reserved', isEveryday: true },
  delete: { verb: 'deletes', operation: 'a delete', isEveryday: true, paidIn: ['churn', 'aged'] },
  'delete-miss': { verb: 'tries to delete absent keys' },
  drain: { verb: 'drains a table from the front', meaning: "deleting a table's first entry until it is empty" },
  churn: { verb: 'replaces keys (churn)', meaning: 'deletes and inserts in turn, at a steady size' },
  replace: { verb: 'replaces the values of stored keys' },
  copy: { verb: 'copies a table' },
  clone: { verb: 'clones a whole table', isUnbatched: true, isScan: true },
  clear: { verb: 'clears and refills a table' },
  iterate: { verb: 'iterates', isUnbatched: true, isScan: true },
  'iterate-sparse': { verb: 'iterates over a nearly emptied table', isUnbatched: true, isScan: true, isEmptied: true },
  balanced: { meaning: '50% hits and 50% updates' },
  contended: { meaning: '50% hits and 50% updates, mostly of a few keys' },
  trace: { verb: 'replays the trace', operation: 'an operation of the trace', isUnbatched: true },
};

export function workloadTraits({ workload }: { workload: string }): WorkloadTraits {
  return { verb: `runs ${workload}`, operation: `an operation of ${workload}`, ...WORKLOAD_TRAITS[workload] };
}
