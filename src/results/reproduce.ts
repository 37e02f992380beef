import { unique } from '../common/collections.ts';
import { formatSize, formatSlots } from '../common/units.ts';
import { NO_HASH, OWN_HASH, traitsOf } from './cases.ts';
import type { CaseResult, Result } from './schema.ts';

/** One word to a POSIX shell. */
export function shellWord(word: string): string {
  return /^[\w.,/:=+@%^-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** hashbench's own flags come first, and end with -std. */
const usersFlags = (flags: readonly string[]): string[] =>
  flags.slice(1 + flags.findIndex((flag) => flag.startsWith('-std=')));

/** `hashbench run` on these tables of the result, with the compiler flags and pages that it had. */
export function commandOf(
  result: Result,
  tables: readonly string[],
  flags: readonly string[],
  suite = 'cases',
): string {
  const recordOf = (table: string): Result['tables'][number] | undefined =>
    result.tables.find(({ name }) => name === table);
  const records = tables.flatMap((table) => recordOf(table) ?? []);
  const inConfig = records.find((record) => record.inConfig);
  const argumentOf = (table: string): string =>
    recordOf(table)?.argument ?? (result.run.pair ? table.replace(/ \((?:base|new)\)$/, '') : table);
  const compiled = records.find((record) => record.flags && !record.compiler?.startsWith('rustc'));
  const cflags = usersFlags(compiled?.flags ?? []).filter((flag) => !flag.startsWith('-labsl'));
  const words = [
    // A table written in a config has no path of its own, so it comes with its suite.
    ...(inConfig
      ? [...(suite === 'cases' ? [] : [suite]), '--config', inConfig.argument]
      : ['--table', unique(tables.map(argumentOf)).join(',')]),
    ...flags,
    ...(['repo', 'setup'] as const).flatMap((flag) =>
      unique(records.flatMap((record) => record[flag] ?? [])).map((value) => `--${flag}=${value}`),
    ),
    ...(result.run.pages === 'small' ? [] : ['--pages', result.run.pages]),
    ...(cflags.length > 0 ? [`--cflags=${cflags.join(' ')}`] : []),
  ];
  return `npx hashbench run ${words.map(shellWord).join(' ')}`;
}

/** The command that measures this case again. */
export function commandFor(result: Result, item: CaseResult): string {
  const file = result.keyFiles.find(({ name, keyType }) => name === item.keys && keyType === item.keyType);
  const size = file
    ? file.arguments
    : [
        '--keys',
        item.keys,
        ...(item.byEntries ? ['--entries', String(item.entries)] : ['--slots', formatSlots(item.slots)]),
      ];
  const isSameHash =
    item.hash !== OWN_HASH &&
    result.tables.some(({ name }) => name === item.table) &&
    !traitsOf(result, item.table)?.twinOf;
  const flags = [
    ...([OWN_HASH, NO_HASH].includes(item.hash) ? [] : ['--hash', item.hash]),
    ...(isSameHash ? ['--same-hash'] : []),
    ...(item.valueBytes ? ['--value-bytes', String(item.valueBytes)] : []),
    ...['--workload', item.workload],
    ...(item.maps ? ['--maps', String(item.maps)] : []),
    ...(item.grown ? ['--grown'] : []),
    ...(item.freshMemory ? ['--fresh-memory'] : []),
    ...(item.pressure ? ['--pressure', formatSize(item.pressure)] : []),
    ...(item.inputs
      ? ['--inputs', `${item.inputs / 1e6}M`]
      : ['--key-type', item.keyType, ...size, '--load', String(item.load)]),
    ...(item.concurrent ? ['--threads', item.threads === 1 ? '1,2' : String(item.threads)] : []),
    ...['--seed', String(result.run.seed), '--profile', result.run.profile],
  ];
  return commandOf(result, [item.table], flags, result.suites.find(({ cases }) => cases.includes(item.id))?.name);
}
