import { formatSlots } from '../common/units.ts';
import { NO_HASH, OWN_HASH } from './cases.ts';
import type { CaseResult, Result } from './schema.ts';

/** One word to a POSIX shell. */
export function shellWord(word: string): string {
  return /^[\w.,/:=+@%^-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** hashbench's own come first: -O3, -march, -DNDEBUG and -std. */
const OWN_FLAGS = 4;

/** The command that measures this case again. */
export function commandFor(result: Result, item: CaseResult): string {
  const record = result.tables.find(({ name }) => name === item.table);
  const file = result.keyFiles.find(({ name, keyType }) => name === item.keys && keyType === item.keyType);
  const suite = result.suites.find(({ cases }) => cases.includes(item.id))?.name ?? 'cases';
  const builtIn = result.run.pair ? item.table.replace(/ \((?:base|new)\)$/, '') : item.table;
  const cflags = record?.flags?.slice(OWN_FLAGS).filter((flag) => !flag.startsWith('-labsl')) ?? [];
  const size = file ? file.arguments : ['--keys', item.keys, '--slots', formatSlots(item.slots)];
  const words = [
    // A table written in a config has no path of its own, so it comes with its suite.
    ...(record?.inConfig
      ? [...(suite === 'cases' ? [] : [suite]), '--config', record.argument]
      : ['--table', record?.argument ?? builtIn]),
    ...([OWN_HASH, NO_HASH].includes(item.hash) ? [] : ['--hash', item.hash]),
    ...['--workload', item.workload],
    ...(item.inputs
      ? ['--inputs', `${item.inputs / 1e6}M`]
      : ['--key-type', item.keyType, ...size, '--load', String(item.load)]),
    ...(item.concurrent ? ['--threads', item.threads === 1 ? '1,2' : String(item.threads)] : []),
    ...(result.run.pages === 'small' ? [] : ['--pages', result.run.pages]),
    ...(cflags.length > 0 ? [`--cflags=${cflags.join(' ')}`] : []),
    ...['--seed', String(result.run.seed), '--profile', result.run.profile],
  ];
  return `npx hashbench run ${words.map(shellWord).join(' ')}`;
}
