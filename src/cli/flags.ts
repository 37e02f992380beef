// The flags that several commands share, in the groups of their help. The common ones come first.
import type { Options } from 'yargs';
import { AXES, type AxisName, asFlagValue, flagOf, LIST_AXES, namesOf, TRACE_AXES } from '../results/axes.ts';
import { toggle, valued } from './command.ts';

export function grouped(group: string, options: Record<string, Options>): Record<string, Options> {
  return Object.fromEntries(Object.entries(options).map(([name, option]) => [name, { ...option, group }]));
}

export const THE_RUN = 'The run:';
export const NATIVE_TABLES = 'C, C++ and Rust tables:';
const THE_GATE = 'The gate:';
export const LONG_RUNS = 'Long runs:';

function flagsFor(names: readonly AxisName[]): Record<string, Options> {
  const flags = names.map((name) => {
    const { help, usual = false } = AXES[name];
    return [flagOf(name), valued(usual === false ? help : `${help} [${asFlagValue(name, usual)}]`)];
  });
  return Object.fromEntries(flags);
}

export const CASE_FLAGS = grouped(
  'Cases (lists, with commas; they narrow a named suite, or else multiply out):',
  flagsFor(namesOf(LIST_AXES)),
);

export const RUN_FLAGS = {
  ...grouped(THE_RUN, {
    profile: valued('smoke, quick or full [quick]'),
    time: valued('how long to measure: 30s, 10m or 2h'),
    precision: valued("stop once every ratio's interval is this narrow: 2%"),
    rounds: valued('exactly this many fresh processes for each case'),
    out: valued('the folder for result.json and report.html'),
    overwrite: toggle('replace a result that is already there'),
    'dry-run': toggle('show the cases, memory and time, and run nothing'),
    config: valued('a config file [bench.config.ts, if there is one]'),
    explain: toggle("time every case's controls, which split its time into causes"),
    'cache-sizes': valued("plan for these caches, in place of this machine's: 48K,2M,300M"),
    seed: valued('the seed of keys, hashes and order [1]'),
    anonymous: toggle('leave out host and user names and paths'),
  }),
  ...grouped('Key files and traces:', {
    'key-column': valued('the column of keys, by name or number'),
    'key-header': toggle('the first row is a header (--no-key-header: it is a key)'),
    'op-column': valued("a trace's column of operations, by name or number"),
    ...flagsFor(namesOf(TRACE_AXES)),
  }),
  ...grouped(NATIVE_TABLES, {
    cflags: valued('more flags for C and C++: --cflags="-I dir"'),
    'same-hash': toggle('C++ and Rust take --hash, in place of their own'),
    simulate: toggle('count instructions and misses under Valgrind'),
  }),
  ...grouped('Tables at a revision (map.cpp@v1):', {
    repo: valued('the repository, if it is not the one that holds the table'),
    setup: valued('a command that builds a revision: --setup "npm ci && npm run build"'),
  }),
  ...grouped(LONG_RUNS, {
    workers: valued('worker threads [physical cores, up to 4]'),
    timeout: valued('seconds that a case may take in a round'),
    pages: valued('small or huge [small]'),
  }),
};

export const REFERENCE = { reference: valued('the table to give ratios against [the fastest]') };
export const DETAILS = { details: toggle("print every group's table, and not one screen") };
export const THRESHOLD = { threshold: valued('the least change that counts [5%]') };
export const FORCE = { force: toggle('compare even if the machine, seed or keys differ') };

export const gateFlags = (usual: string, more: Record<string, Options> = {}): Record<string, Options> =>
  grouped(THE_GATE, {
    ...more,
    ...THRESHOLD,
    'gate-on': valued(`time, probes, lines, bytes, instructions [${usual}]`),
    strict: toggle('exit 1 on inconclusive and incomparable cases too'),
  });
