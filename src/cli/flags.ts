// The flags that several commands share, in the groups of their help. The common ones come first.
import type { Options } from 'yargs';
import { truth } from '../common/values.ts';
import { DIMENSIONS, FILE_SETTINGS, SETTINGS } from '../plan/options.ts';
import { flagOf } from '../results/axes.ts';
import { toggle, valued } from './command.ts';

type Flags = Record<string, Options>;

export function flagsFor(...names: (keyof typeof SETTINGS)[]): Flags {
  const flags = names.map((name) => {
    const { parse, help = '' } = SETTINGS[name];
    return [flagOf(name), parse === truth ? toggle(help) : valued(help)];
  });
  return Object.fromEntries(flags);
}

export function grouped(group: string, options: Flags): Flags {
  return Object.fromEntries(Object.entries(options).map(([name, option]) => [name, { ...option, group }]));
}

export const THE_RUN = 'The run:';
export const NATIVE_TABLES = 'C, C++ and Rust tables:';
export const LONG_RUNS = 'Long runs:';

export const CASE_FLAGS = grouped(
  'Cases (lists, with commas; they narrow a named suite, or else multiply out):',
  flagsFor(...DIMENSIONS),
);

export const RUN_FLAGS = {
  ...grouped(THE_RUN, {
    ...flagsFor('profile', 'time', 'precision', 'rounds', 'out', 'overwrite'),
    'dry-run': toggle('show the cases, memory and time, and run nothing'),
    config: valued('a config file [bench.config.ts, if there is one]'),
    ...flagsFor('explain', 'cacheSizes', 'seed', 'anonymous'),
  }),
  ...grouped('Key files and traces:', flagsFor(...FILE_SETTINGS)),
  ...grouped(NATIVE_TABLES, flagsFor('cflags', 'sameHash', 'simulate')),
  ...grouped('Tables at a revision (map.cpp@v1):', flagsFor('repo', 'setup')),
  ...grouped(LONG_RUNS, flagsFor('workers', 'timeout', 'pages')),
};

export const DETAILS = { details: toggle("print every group's table, and not one screen") };

export const gateFlags = (usual: string, more: Flags = {}): Flags =>
  grouped('The gate:', {
    ...more,
    ...flagsFor('threshold'),
    'gate-on': valued(`${SETTINGS.gateOn.help} [${usual}]`),
    ...flagsFor('strict'),
  });
