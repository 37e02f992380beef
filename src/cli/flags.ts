// The flags that several commands share, in the groups of their help. The common ones come first.
import type { Options } from 'yargs';
import { truth } from '../common/values.ts';
import { DIMENSIONS, FILE_SETTINGS, SETTINGS } from '../plan/options.ts';
import { toFlagName } from '../results/axes.ts';
import { booleanFlag, valued } from './command.ts';

type Flags = Record<string, Options>;

export function settingFlags(...names: (keyof typeof SETTINGS)[]): Flags {
  const flags = names.map((name) => {
    const { parse, help = '' } = SETTINGS[name];
    return [toFlagName(name), parse === truth ? booleanFlag(help) : valued(help)];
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
  settingFlags(...DIMENSIONS),
);

export const RUN_FLAGS = {
  ...grouped(THE_RUN, {
    ...settingFlags('profile', 'time', 'precision', 'rounds', 'out', 'overwrite'),
    'dry-run': booleanFlag('show the cases, memory and time, and run nothing'),
    config: valued('a config file [bench.config.ts, if there is one]'),
    ...settingFlags('explain', 'cacheSizes', 'seed', 'label', 'anonymous'),
  }),
  ...grouped('Key files and traces:', settingFlags(...FILE_SETTINGS)),
  ...grouped(NATIVE_TABLES, settingFlags('cflags', 'sameHash', 'simulate')),
  ...grouped('Tables at a revision (map.cpp@v1):', settingFlags('repo', 'setup')),
  ...grouped(LONG_RUNS, settingFlags('workers', 'timeout')),
};

export const DETAILS = { details: booleanFlag("print every group's table, and not one screen") };

export const gateFlags = (defaultMetrics: string, more: Flags = {}): Flags =>
  grouped('The gate:', {
    ...more,
    ...settingFlags('threshold'),
    'gate-on': valued(`${SETTINGS.gateOn.help} [${defaultMetrics}]`),
    ...settingFlags('strict'),
  });
