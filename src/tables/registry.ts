import { nextPowerOfTwo } from '../common/units.ts';
import { INTEGER_KEYS, KEY_TYPES, type KeyType } from '../keys/key-type.ts';

/** The dimensions that a table's needs depend on. */
export interface TableShape {
  slots: number;
  entries: number;
  /** A key and its value. */
  slotBytes: number;
  /** The longest string key, or 0. */
  textBytes: number;
  /** The bytes of a file's very long keys and of their misses, which a mean says nothing of. */
  longTextBytes?: number;
  /** How many such tables a case has, where it has several. */
  maps?: number;
}

export interface KernelTable {
  name: string;
  help: string;
  /** Its file in src/tables/kernels/schemes/, and the constants of src/tables/kernels/defines.d.ts that the file needs. */
  source: string;
  defines?: Record<string, number>;
  /** For tombstoned.ts, the file there that has its probe sequence. */
  probeSequence?: string;
  keyTypes: readonly KeyType[];
  /** `general` tables take any keys and every workload; `static` ones are built once from their entries. */
  kind: 'general' | 'special' | 'static';
  hashless?: true;
  /** Its `create` takes the entries to expect, not the slots. */
  sizesItself?: true;
  /** A file in src/tables/kernels/schemes/ with its own versions of some loops over integer keys, and their names. */
  loops?: { source: string; names: string[] };
  /** Its concurrent version's file in src/tables/kernels/shared-tables/, if it has one. */
  shared?: string;
  /** It draws new hash functions when its keys do not fit, from src/tables/kernels/schemes/redraws.ts. */
  redraws?: true;
  /** It exports `peek`, with which a large table is built faster before the clock starts. */
  peeks?: true;
  /** It has a build for values of 56 bytes. */
  wideValues?: true;
  /** The load at which it doubles when free to grow. */
  growsAt: number;
  /** At most this much memory at once, rehashing included and copies of string keys apart. */
  maxBytes(shape: TableShape): number;
  /** True when half of that memory is a second array, which it needs only to rebuild itself. */
  hasSpareArray?: true;
  /** The memory of an empty table that is free to grow, where that is more than 8 slots take. */
  smallest?(slotBytes: number): number;
  /** Why the table cannot hold these entries in these slots, if so. */
  whyInfeasible?(shape: TableShape): string | undefined;
}

const PERFECT_SQUARE_LIMIT = 4096;
const TUNED_LOAD = 13.125 / 16;

const oneArray = ({ slots, slotBytes }: TableShape): number => slots * slotBytes;
const twoArrays = (shape: TableShape): number => 2 * oneArray(shape);
const lists = ({ slots, entries, slotBytes }: TableShape): number =>
  8 * Math.max(slots, entries) + 1.5 * slotBytes * entries;

/** At worst every insertion overflows, and adds two buckets of up to 8 bytes to those that it starts with. */
const splitLists = (shape: TableShape): number => lists(shape) + 0.1 * shape.slots + 17 * shape.entries;

const oneSegment = (): number => 256 * 8 + 4;

function needsEmptySlot({ slots, entries }: TableShape): string | undefined {
  return entries < slots ? undefined : 'open addressing needs an empty slot to end a miss, so the load must be below 1';
}

function cuckooLimit(limit: number, buckets: string): KernelTable['whyInfeasible'] {
  return ({ slots, entries }) =>
    entries / slots < limit ? undefined : `cuckoo hashing with ${buckets} holds keys only below load ${limit}`;
}

const probing = {
  peeks: true,
  keyTypes: KEY_TYPES,
  kind: 'general',
  growsAt: 0.75,
  whyInfeasible: needsEmptySlot,
} as const;
const cuckoo = {
  source: 'cuckoo',
  redraws: true,
  peeks: true,
  keyTypes: KEY_TYPES,
  kind: 'general',
  growsAt: 0.45,
  maxBytes: twoArrays,
  hasSpareArray: true,
  whyInfeasible: cuckooLimit(0.5, 'one slot a bucket'),
} as const;
const chained = { keyTypes: KEY_TYPES, kind: 'general', growsAt: 1, maxBytes: lists } as const;
const perfect = { keyTypes: INTEGER_KEYS, kind: 'static', growsAt: 1 } as const;

export const KERNEL_TABLES: readonly KernelTable[] = [
  {
    ...probing,
    name: 'linear',
    wideValues: true,
    source: 'linear',
    shared: 'probing',
    defines: { SECOND_HASH: 0, STEP_GROWTH: 0 },
    maxBytes: oneArray,
    help: 'linear probing; deletes by shifting back',
  },
  {
    ...probing,
    name: 'quadratic',
    wideValues: true,
    source: 'tombstoned',
    probeSequence: 'quadratic',
    shared: 'probing',
    defines: { SECOND_HASH: 0, STEP_GROWTH: 1 },
    maxBytes: twoArrays,
    hasSpareArray: true,
    help: 'quadratic (triangular) probing, with tombstones',
  },
  {
    ...probing,
    name: 'double',
    wideValues: true,
    source: 'tombstoned',
    probeSequence: 'double',
    shared: 'probing',
    defines: { SECOND_HASH: 1, STEP_GROWTH: 0 },
    maxBytes: twoArrays,
    hasSpareArray: true,
    help: 'double hashing, with tombstones',
  },
  {
    ...cuckoo,
    name: 'cuckoo',
    wideValues: true,
    shared: 'cuckoo',
    defines: { ARRAYS: 2, BUCKET_SLOTS: 1, EVICTIONS_PER_BIT: 32, BRANCHLESS: 0 },
    help: 'cuckoo hashing in two arrays; load below 0.5',
  },
  {
    ...cuckoo,
    name: 'cuckoo-branchless',
    wideValues: true,
    defines: { ARRAYS: 2, BUCKET_SLOTS: 1, EVICTIONS_PER_BIT: 32, BRANCHLESS: 1 },
    help: 'cuckoo, but a search reads both slots at once, and chooses between them without a branch',
  },
  {
    ...cuckoo,
    name: 'cuckoo-single',
    defines: { ARRAYS: 1, BUCKET_SLOTS: 1, EVICTIONS_PER_BIT: 6, BRANCHLESS: 0 },
    help: 'cuckoo hashing in one array; load below 0.5',
  },
  {
    ...cuckoo,
    name: 'cuckoo-bucket',
    defines: { ARRAYS: 1, BUCKET_SLOTS: 4, EVICTIONS_PER_BIT: 48, BRANCHLESS: 0 },
    growsAt: 0.9,
    whyInfeasible: cuckooLimit(0.98, 'four slots a bucket'),
    help: 'cuckoo hashing with four slots a bucket; load below 0.98',
  },
  {
    ...probing,
    name: 'robin-hood',
    source: 'robin-hood',
    growsAt: 0.875,
    maxBytes: oneArray,
    help: 'linear probing where the key further from home keeps the slot',
  },
  {
    name: 'tuned',
    source: 'tuned/table',
    loops: {
      source: 'tuned/loops',
      names: ['find', 'insert', 'deleteKeys', 'churn', 'increment', 'toggle', 'mixed', 'getMany', 'setMany'],
    },
    keyTypes: KEY_TYPES,
    kind: 'general',
    sizesItself: true,
    growsAt: TUNED_LOAD,
    smallest: (slotBytes) => 16 * slotBytes + 64,
    maxBytes: ({ entries, slotBytes }) =>
      1.05 * (slotBytes + 1.125) * nextPowerOfTwo(Math.max(entries / TUNED_LOAD, 16)),
    help: 'the fastest kernel: SIMD tags and batched operations; it sizes itself',
  },
  { ...chained, name: 'chaining', source: 'chaining', help: 'a linked list a bucket; its load may pass 1' },
  {
    ...chained,
    name: 'linear-hashing',
    source: 'linear-hashing',
    defines: { DEFERRED: 0 },
    maxBytes: splitLists,
    smallest: oneSegment,
    help: 'grows by splitting buckets on overflow, moving their keys at once',
  },
  {
    ...chained,
    name: 'linear-hashing-deferred',
    source: 'linear-hashing',
    defines: { DEFERRED: 1 },
    maxBytes: splitLists,
    smallest: oneSegment,
    help: "linear hashing that moves keys later; a search also tries the earlier level's address",
  },
  {
    name: 'direct',
    source: 'direct',
    keyTypes: INTEGER_KEYS,
    kind: 'special',
    hashless: true,
    growsAt: 1,
    maxBytes: oneArray,
    help: 'the key is the index; keys must be below the number of slots (--keys dense)',
  },
  {
    ...perfect,
    name: 'perfect-square',
    source: 'perfect-square',
    maxBytes: ({ entries, slotBytes }) => 1.04 * (entries + 1) * entries * slotBytes,
    whyInfeasible: ({ entries }) =>
      entries <= PERFECT_SQUARE_LIMIT
        ? undefined
        : `perfect-square needs n^2 slots, so it takes at most ${PERFECT_SQUARE_LIMIT} entries; fks takes any number`,
    help: `static, n^2 slots and no collision; at most ${PERFECT_SQUARE_LIMIT} entries`,
  },
  {
    ...perfect,
    name: 'fks',
    source: 'fks',
    maxBytes: ({ entries, slotBytes }) => 1.04 * entries * (32 + 9 * slotBytes),
    help: 'static two-level perfect hashing, in linear space',
  },
  {
    name: 'trie',
    source: 'trie',
    keyTypes: ['string'],
    kind: 'special',
    hashless: true,
    growsAt: 1,
    maxBytes: ({ entries, textBytes }) => entries * 24 * Math.min(2 + textBytes / 2, 16) + 32 * textBytes,
    help: 'a trie of distinguishing prefixes with tails; string keys',
  },
];

export function kernelTable(name: string): KernelTable | undefined {
  return KERNEL_TABLES.find((table) => table.name === name);
}
