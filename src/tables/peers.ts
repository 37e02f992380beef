// Built-in tables that are loaded as a user's own are.
import { KERNEL_TABLES } from './registry.ts';

export interface NativePeer {
  name: string;
  help: string;
  /** In native/peers/. */
  file: string;
  /** The kernel whose layout, hash and probe counts it has. */
  twinOf?: string;
  flags?: string[];
  integersOnly?: true;
  /** How to get its library. */
  hint?: string;
}

export interface JavascriptPeer {
  name: string;
  help: string;
  /** Its module, in dist/src/. */
  file: string;
  /** Why it cannot hold so many entries in so many tables. `withDeletes` when deleted entries come on top of those. */
  whyInfeasible(size: { entries: number; maps: number; withDeletes: boolean }): string | false;
}

/** Each has a WebAssembly memory, which takes 8 GiB or more of address space until the collector frees it. */
const MAX_LIBRARY_TABLES = 4096;

export const JAVASCRIPT_PEERS: readonly JavascriptPeer[] = [
  {
    name: 'js-map',
    help: "JavaScript's own Map",
    file: 'tables/javascript/js-map.js',
    whyInfeasible: ({ entries, withDeletes }) =>
      entries > 2 ** (withDeletes ? 23 : 24) && 'a JavaScript Map holds at most 2^24 entries, deleted ones included',
  },
  {
    name: 'js-tuned',
    help: "tuned as a Node program gets it: the library's createTable, called one key at a time",
    file: 'library/js-tuned.mjs',
    whyInfeasible: ({ maps }) =>
      maps > MAX_LIBRARY_TABLES &&
      `each of its tables reserves a WebAssembly memory, so it runs on at most ${MAX_LIBRARY_TABLES} maps`,
  },
];

export const TWIN_HASHES = ['mix', 'multiply-shift', 'tabulation'];

function twin(twinOf: string): NativePeer {
  return {
    name: `c-${twinOf}`,
    twinOf,
    file: `${twinOf}.c`,
    help: `${twinOf} in C, with the same layout, hash and probe counts`,
  };
}

export const NATIVE_PEERS: readonly NativePeer[] = [
  ...['linear', 'quadratic', 'double', 'cuckoo', 'cuckoo-branchless'].map(twin),
  { name: 'std', file: 'std.cpp', help: 'std::unordered_map' },
  {
    name: 'boost',
    file: 'boost.cpp',
    help: 'boost::unordered_flat_map',
    hint: 'install Boost 1.81 or later (Debian: apt install libboost1.81-dev)',
  },
  {
    name: 'absl',
    file: 'absl.cpp',
    help: 'absl::flat_hash_map',
    flags: ['-labsl_raw_hash_set', '-labsl_hash'],
    hint: 'install Abseil (Debian: apt install libabsl-dev)',
  },
  {
    name: 'absl-batched',
    file: 'absl-batched.cpp',
    help: 'absl::flat_hash_map, with its prefetch called ahead of each bulk operation',
    flags: ['-labsl_raw_hash_set', '-labsl_hash'],
    hint: 'install Abseil (Debian: apt install libabsl-dev)',
    integersOnly: true,
  },
  {
    name: 'tsl-robin',
    file: 'tsl-robin.cpp',
    help: 'tsl::robin_map',
    hint: 'install it (Debian: apt install robin-map-dev)',
  },
  {
    name: 'dense',
    file: 'dense.cpp',
    help: 'google::dense_hash_map',
    hint: 'install sparsehash (Debian: apt install libsparsehash-dev)',
  },
  {
    name: 'pbds',
    file: 'pbds.cpp',
    help: '__gnu_pbds::gp_hash_table, with std::hash',
    hint: "install GCC's C++ library (Debian: apt install g++)",
  },
  { name: 'rust', file: 'rust.rs', help: "Rust's HashMap (hashbrown), with a folded-multiply hasher" },
  {
    name: 'c-tuned',
    file: 'tuned.c',
    help: 'the ceiling: SIMD and prefetching in C, a batch at a time',
    integersOnly: true,
  },
];

export const TWINS = NATIVE_PEERS.flatMap(({ name, twinOf }) => (twinOf ? name : []));

export const BUILT_IN_TABLES: readonly { name: string; help: string }[] = [
  ...KERNEL_TABLES,
  ...JAVASCRIPT_PEERS,
  ...NATIVE_PEERS,
];
export const BUILT_IN_NAMES = BUILT_IN_TABLES.map(({ name }) => name);
