// The one builder of commands that measure some of a result's cases again.
import { at, unique } from '../common/collections.ts';
import { type AxisName, appliesTo, asFlagValue, LIST_AXES, namesOf, toFlagName } from './axes.ts';
import { askedLoad, type Dimensions, NO_HASH, OWN_HASH, traitsOf } from './cases.ts';
import type { CaseResult, Result } from './schema.ts';

export type CaseToRepeat = Dimensions & Pick<CaseResult, 'id' | 'table' | 'hash' | 'hashFile' | 'entries'>;

/** One word to a POSIX shell. */
export function shellWord(word: string): string {
  return /^[\w.,/:=+@%^-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

const findTableRecord = ({ tables }: Result, table: string): Result['tables'][number] | undefined =>
  tables.find(({ name }) => name === table);

const findKeyFile = ({ keyFiles }: Result, item: CaseToRepeat): Result['keyFiles'][number] | undefined =>
  keyFiles.find(({ name, keyType }) => name === item.keys && keyType === item.keyType);

/** hashbench's own flags come first, and end with -std. Undefined for a table that is not compiled as C or C++. */
function usersFlags(result: Result, table: string): string[] | undefined {
  const flags = findTableRecord(result, table)?.flags ?? [];
  const last = flags.findIndex((flag) => flag.startsWith('-std='));
  return last < 0 ? undefined : flags.slice(last + 1).filter((flag) => !flag.startsWith('-labsl'));
}

/** The two sides of `ab` may each have more flags, after those that they share. */
function compilerFlags(result: Result, tables: readonly string[]): Record<string, string | undefined> {
  const all = tables.map((table) => usersFlags(result, table));
  const [first = [], second = first] = all.filter((flags) => flags !== undefined);
  const isAlike = !result.run.pair || String(first) === String(second);
  return isAlike ? { cflags: first.join(' ') } : { 'base-cflags': all[0]?.join(' '), 'new-cflags': all[1]?.join(' ') };
}

/** What an axis's flag must hold for this case, if anything. */
function valueFor(result: Result, item: CaseToRepeat, name: AxisName): unknown {
  const hasFile = Boolean(findKeyFile(result, item));
  const values: Partial<Record<AxisName, unknown>> = {
    ...item,
    table: null,
    // The run's whole list is repeated, since an id has its page size only beside another.
    pages: null,
    hash: ![OWN_HASH, NO_HASH].includes(item.hash) && (item.hashFile ?? item.hash),
    keys: !hasFile && item.keys,
    slots: !item.byEntries && item.slots,
    entries: item.byEntries && item.entries,
    load: askedLoad(item),
    // What a logged program gives its replay depends on the tables that run beside this one.
    freshMemory: item.freshMemory || (findKeyFile(result, item)?.trace?.values && 'no'),
    valueBytes:
      item.valueBytes ??
      (findKeyFile(result, item)?.trace?.values && (item.keyType === 'u32' || item.keyType === 'string' ? 4 : 8)),
    // One thread gets the concurrent kernel only beside more.
    threads: item.concurrent && (item.threads === 1 ? '1,2' : item.threads),
  };
  return (
    appliesTo(name, { workload: item.workload, keyType: item.keyType, isUdb3: Boolean(item.inputs), hasFile }) &&
    values[name]
  );
}

/** A path may have a comma of its own, and then each value takes its own flag. */
function formatListFlag(flag: string, values: readonly string[]): string[] {
  const hasComma = values.some((value) => /\/.*,|,.*\//.test(value));
  return (hasComma || values.length === 0 ? values : [values.join()]).flatMap((value) => [`--${flag}`, value]);
}

/** `start` is the command and its tables, where that is neither `run` nor the result's own `ab`. */
export function commandFor(result: Result, cases: readonly CaseToRepeat[], start?: readonly string[]): string {
  const { pair, pages, seed, profile } = result.run;
  const first = at(cases, 0);
  const tables = pair ?? unique(cases.map((item) => item.table));
  const records = tables.flatMap((table) => findTableRecord(result, table) ?? []);
  const named = tables.map(
    (table) => findTableRecord(result, table)?.argument ?? table.replace(/ \((?:base|new)\)$/, ''),
  );
  // A table written in a config has no path of its own, so it comes with its suite.
  const config = records.find((record) => record.inConfig)?.argument;
  const suite = result.suites.find(({ name, cases: ids }) => name !== 'cases' && ids.includes(first.id));
  const suiteNames = suite ? [suite.name] : [];
  const chosen = config ? [...suiteNames, '--config', config] : formatListFlag('table', unique(named));
  const isSameHash = cases.some(
    ({ table, hash }) => hash !== OWN_HASH && findTableRecord(result, table) && !traitsOf(result, table)?.twinOf,
  );
  const options = {
    ...compilerFlags(result, tables),
    repo: records.find((record) => record.repo)?.repo,
    setup: records.find((record) => record.setup)?.setup,
    pages: cases.some((item) => item.pages) ? 'small,huge' : pages === 'huge' && pages,
  };
  const words = [
    ...(start ?? (pair ? ['ab', ...named] : ['run', ...chosen])),
    ...namesOf(LIST_AXES).flatMap((name) => {
      const values = unique(cases.flatMap((item) => valueFor(result, item, name) || []));
      if (values[0] === true) return `--${toFlagName(name)}`;
      return formatListFlag(
        toFlagName(name),
        values.map((value) => asFlagValue(name, value)),
      );
    }),
    ...(findKeyFile(result, first)?.arguments ?? []),
    ...(isSameHash ? ['--same-hash'] : []),
    '--seed',
    String(seed),
    '--profile',
    profile,
    ...Object.entries(options).flatMap(([flag, value]) => (value ? `--${flag}=${value}` : [])),
  ];
  return `npx hashbench ${words.map(shellWord).join(' ')}`;
}
