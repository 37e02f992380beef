// The flags that several commands share.
import type { Options } from 'yargs';
import { toggle, valued } from './command.ts';

function grouped(group: string, options: Record<string, Options>): Record<string, Options> {
  return Object.fromEntries(Object.entries(options).map(([name, option]) => [name, { ...option, group }]));
}

export const CASE_FLAGS = grouped('Cases (lists, with commas; they narrow a named suite, or else multiply out):', {
  table: valued('names, or paths to your own [linear,quadratic,double,cuckoo]'),
  hash: valued('hash families [mix]'),
  'key-type': valued('u32, u64 or string [u32]'),
  keys: valued('uniform, dense, strided, grid, high-bits, a file, or - for standard input [uniform]'),
  trace: valued('a log of your own gets, sets and deletes, to replay'),
  workload: valued('hit, miss, insert, ... [hit]'),
  slots: valued('powers of two: 65536, 2^16 or 64k [2^16]'),
  load: valued('entries over slots: 0.9 or 90% [0.45]'),
  entries: valued('exact counts, in place of --slots: 897 or 1M'),
  'value-bytes': valued('56 for large values, beside u64 keys'),
  threads: valued('threads on one shared table [1]'),
  inputs: valued("the length of udb3's stream: 10M, 17M or 80M"),
});

export const RUN_FLAGS = grouped('The run:', {
  profile: valued('smoke, quick or full [quick]'),
  config: valued('a config file [bench.config.ts, if there is one]'),
  out: valued('the folder for result.json and report.html'),
  overwrite: toggle('replace a result that is already there'),
  seed: valued('the seed of keys, hashes and order [1]'),
  rounds: valued('fresh processes to time each case in'),
  workers: valued('worker threads [physical cores, up to 4]'),
  timeout: valued('seconds that a case may take in a round'),
  pages: valued('small or huge [small]'),
  'key-column': valued("a CSV's column of keys, by name or number"),
  'key-header': toggle('the first row is a header (--no-key-header: it is a key)'),
  cflags: valued('more flags for C and C++ tables: --cflags="-I dir"'),
  'same-hash': toggle('C++ and Rust tables take --hash, in place of their own'),
  simulate: toggle("count native tables' instructions and misses under Valgrind"),
  anonymous: toggle('leave out host and user names and paths'),
  'dry-run': toggle('show the cases, memory and time, and run nothing'),
});

export const REFERENCE = { reference: valued('the table to give ratios against [the fastest]') };
export const DETAILS = { details: toggle("print every group's table, and not one screen") };
export const THRESHOLD = { threshold: valued('the least change that counts [5%]') };
export const gateFlags = (usual: string): Record<string, Options> =>
  grouped('The gate:', {
    'gate-on': valued(`what can be a regression: time, probes, lines, bytes, instructions [${usual}]`),
    strict: toggle('exit 1 on inconclusive and incomparable cases too'),
  });
export const FORCE = { force: toggle('compare even if the machine, seed or keys differ') };
