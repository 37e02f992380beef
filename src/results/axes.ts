// The axes of a case, each declared once. Flags, config, help, ids, headings, filters, exports and repeat commands follow from these.

import { named } from '../common/names.ts';
import { formatBytes, formatSize, formatSlots, GiB, plural } from '../common/units.ts';
import * as values from '../common/values.ts';
import { workloadTraits } from './traits.ts';

/** What decides whether an axis makes a difference to some work. */
export interface AxisContext {
  workload: string;
  /** Whether the workload builds its table before the clock starts, or fills one in each timed batch. */
  starts?: 'whole' | 'empty';
  isUdb3: boolean;
  hasFile: boolean;
  /** Absent until the keys have been read. */
  keyType?: string;
}

/** A `library` was built by the user, and a `shared` table is a kernel for several threads. */
export type TableKind = 'kernel' | 'shared' | 'javascript' | 'compiled' | 'library';

interface Axis<Value> {
  help: string;
  /** Absent where the values are names or files, which src/plan/options.ts looks up. */
  parse?(written: unknown): Value;
  defaultValue?: Value;
  /** As a flag takes it, where that is not the value itself. */
  write?(value: Value): string;
  /** Other work runs without this axis, and the run says so. */
  work?: { words: string; includes(context: AxisContext): boolean };
}

/** An axis that a case has only where it is not at its default value. */
interface Variant<Value> extends Axis<Value> {
  parse(written: unknown): Value;
  /** Its type in a result, where that is not a number. */
  type?: 'boolean' | 'string';
  name: string;
  id(value: Value): string;
  words(value: Value | undefined): string;
  /** The part of a heading that its words follow. */
  after: 'workload' | 'entries' | 'keys';
  /** True when its part ends an id, even after the threads. */
  endsId?: true;
  /** Other tables are infeasible, except at the default value. */
  tables?: { words: string; kinds: TableKind[] };
}

const axis = <Value>(declared: Axis<Value>): Axis<Value> => declared;
const variant = <Value>(declared: Variant<Value>): Variant<Value> => declared;

const NOT_UDB3 = { words: "workloads other than udb3's", includes: ({ isUdb3 }: AxisContext) => !isUdb3 };
const GENERATED = {
  words: 'generated keys, where no file or stream sets the size',
  includes: ({ isUdb3, hasFile }: AxisContext) => !isUdb3 && !hasFile,
};
const TRACES = { words: 'traces', includes: ({ workload }: AxisContext) => workload === 'trace' };
const UNSHARED: Variant<unknown>['tables'] = {
  words: 'tables on one thread',
  kinds: ['kernel', 'javascript', 'compiled', 'library'],
};

const BASIC_AXES = {
  table: axis({ help: 'names, or paths to your own', defaultValue: 'linear,quadratic,double,cuckoo' }),
  workload: axis({ help: 'hit, miss, insert, ...', defaultValue: 'hit' }),
  keyType: axis({ help: 'u32, u64, u128 or string', defaultValue: 'u32', work: NOT_UDB3 }),
  keys: axis({ help: 'a pattern, a file, or - for standard input', defaultValue: 'uniform', work: NOT_UDB3 }),
  trace: axis<string>({ help: 'a log of your own operations, to replay' }),
  slots: axis({
    help: 'powers of two: 65536, 2^16 or 64k',
    parse: values.slots,
    defaultValue: 2 ** 16,
    write: formatSlots,
    work: GENERATED,
  }),
  entries: axis({ help: 'exact counts, in place of --slots: 897 or 1M', parse: values.count(1), work: GENERATED }),
  load: axis({
    help: 'entries over slots: 0.9 or 90%',
    parse: values.load,
    defaultValue: 0.45,
    work: {
      words: 'work in which a table does not size itself',
      includes: (context) => !context.isUdb3 && !TRACES.includes(context),
    },
  }),
  hash: axis({ help: 'hash families, or C headers of your own: ./fnv.h,mix', defaultValue: 'mix' }),
  threads: axis({ help: 'threads on one shared table', parse: values.whole(1, 64), defaultValue: 1 }),
  inputs: axis<number>({
    help: "the length of udb3's stream: 10M, 17M or 80M",
    write: (inputs) => `${inputs / 1e6}M`,
    work: { words: "udb3's workloads", includes: ({ isUdb3 }) => isUdb3 },
  }),
};

/** How a case differs from one reserved table that has the caches to itself. */
const CONDITION_AXES = {
  /** The number of tables, each with the case's entries. */
  maps: variant({
    help: 'this many tables; each operation goes to a random one',
    parse: values.count(1, 2 ** 20),
    defaultValue: 1,
    name: 'the number of maps',
    id: (maps) => `m${maps}`,
    words: (maps) => (maps ? `in each of ${plural(maps, 'map')}` : 'in one map'),
    after: 'entries',
    work: {
      words: 'workloads other than a trace, which has its own maps',
      includes: (context) => !TRACES.includes(context),
    },
    tables: UNSHARED,
  }),
  /** The table is built by growing from empty, with nothing reserved. */
  grown: variant({
    help: 'build by growing from empty; no,yes runs both ways',
    parse: values.yesOrNo,
    defaultValue: false,
    type: 'boolean',
    name: 'growing from empty',
    id: () => 'grown',
    words: (isOn) => (isOn ? 'after growing from empty' : 'with room reserved'),
    after: 'workload',
    work: { words: 'workloads that start from a full table', includes: ({ starts }) => starts !== 'empty' },
    tables: UNSHARED,
  }),
  /** The table pays for new pages, as in a program's first run. */
  freshMemory: variant({
    help: "pay for new pages, as a program's first run does; no,yes runs both ways",
    parse: values.yesOrNo,
    defaultValue: false,
    type: 'boolean',
    name: 'fresh memory',
    id: () => 'fresh',
    words: (isOn) => `in ${isOn ? 'fresh' : 'reused'} memory`,
    after: 'workload',
    work: { words: 'workloads that start from an empty table', includes: ({ starts }) => starts !== 'whole' },
    tables: {
      words: "kernels and native tables on one thread, whose pages can be given back as V8's cannot",
      kinds: ['kernel', 'compiled', 'library'],
    },
  }),
  /** The bytes of other memory that are in use between operations. */
  pressure: variant({
    help: 'cache pressure: memory used between operations, as 32M',
    parse: values.bytes(0, 2 * GiB),
    defaultValue: 0,
    write: formatSize,
    name: 'cache pressure',
    id: (bytes) => `p${formatSize(bytes)}`,
    words: (bytes) => (bytes ? `under ${formatBytes(bytes)} of cache pressure` : 'without cache pressure'),
    after: 'workload',
    tables: UNSHARED,
  }),
  /** The load above which a map grows, in place of its own. */
  maxLoad: variant({
    help: "a C++ map's own highest load: 0.5 or 90%",
    parse: values.load,
    name: 'the highest load',
    id: (load) => `max${load}`,
    words: (load) => (load ? `with a highest load of ${load}` : "with each map's own highest load"),
    after: 'workload',
    tables: { words: "C++ maps; a kernel's load is set with --load", kinds: ['compiled'] },
  }),
  /** A case has this only where the run has more than one page size. `run.pages` covers the others. */
  pages: variant<string>({
    help: 'small or huge; small,huge runs both ways',
    parse: (written) => named('page size', values.text(written), [{ name: 'small' }, { name: 'huge' }]).name,
    defaultValue: 'small',
    type: 'string',
    name: 'the page size',
    id: (size) => size,
    words: (size = 'small') => `in ${size} pages`,
    after: 'workload',
    endsId: true,
    tables: {
      words: "kernels and native tables, since V8 chooses the pages of a JavaScript table's heap",
      kinds: ['kernel', 'shared', 'compiled', 'library'],
    },
  }),
  /** The number of cores that do the case at once, each on a table of its own. */
  copies: variant({
    help: 'this many cores do the case at once, each on a table of its own',
    parse: values.whole(1, 1024),
    defaultValue: 1,
    name: 'the number of copies',
    id: (copies) => `x${copies}`,
    words: (copies) => (copies ? `with ${copies} copies at once` : 'with one copy'),
    after: 'workload',
    endsId: true,
    tables: UNSHARED,
  }),
  /** Each string that a table is given has just been made, so V8 has not hashed it yet. */
  freshKeys: variant({
    help: 'each string has just been made, as by a parser; no,yes runs both ways',
    parse: values.yesOrNo,
    defaultValue: false,
    type: 'boolean',
    name: 'fresh keys',
    id: () => 'fresh-keys',
    words: (isOn) => `with ${isOn ? 'fresh' : 'reused'} keys`,
    after: 'workload',
    endsId: true,
    work: {
      words: 'workloads that give a table strings, as with --key-type string',
      includes: ({ keyType = 'string', workload }) =>
        keyType === 'string' && !workloadTraits({ workload }).isScan && workload !== 'drain',
    },
  }),
};

const SETTING_AXES = {
  /** Its default value is 8 beside u64 and u128 keys, and otherwise 4. */
  valueBytes: variant({
    help: 'the size of a value: a multiple of 8, up to 4096',
    parse: values.valueBytes,
    name: 'the size of a value',
    id: (bytes) => `v${bytes}`,
    words: (bytes) => `with ${bytes ? `${bytes}-byte` : 'word-sized'} values`,
    after: 'keys',
    work: NOT_UDB3,
    tables: { words: 'kernels and the tables that hashbench compiles, on one thread', kinds: ['kernel', 'compiled'] },
  }),
  ...CONDITION_AXES,
};

const traceVariant = <Value>(declared: Omit<Variant<Value>, 'after'>): Variant<Value> => ({
  ...declared,
  after: 'workload',
  work: TRACES,
});

/** These change what a trace's operations are. Each takes one value, and not a list. */
export const TRACE_AXES = {
  /** How many of a trace's operations are read. Its file may then have any size. */
  first: traceVariant({
    help: "read only a trace's first N operations",
    parse: values.count(1),
    name: 'the length of the trace',
    id: (count) => `first${count}`,
    words: (count = 0) => `up to ${plural(count, 'operation')}`,
  }),
  /** A trace's first operations, which are replayed before the clock starts. */
  preload: traceVariant({
    help: "how many of a trace's first operations are not timed",
    parse: values.count(0),
    defaultValue: 0,
    name: 'the preload',
    id: (count) => `preload${count}`,
    words: (count = 0) => `after ${plural(count, 'untimed operation')}`,
  }),
  /** What a trace's own words mean, as in 'cas=set,touch=skip'. */
  opMap: traceVariant({
    help: "what a trace's own words mean: cas=set,touch=skip",
    parse: values.sortedList,
    type: 'string',
    name: 'the meaning of the operations',
    id: (meanings) => `ops:${meanings}`,
    words: (meanings) => `with ${meanings}`,
  }),
  /** A trace's column that says which map, by name or by number from 1. */
  mapColumn: traceVariant({
    help: "a trace's column that says which map",
    parse: values.column,
    type: 'string',
    name: 'the column of maps',
    id: (column) => `maps:${column}`,
    words: (column) => (column === 'none' ? 'in one map' : `in the maps of column ${column}`),
  }),
};

/** In the order of their parts of an id. */
const VARIANT_AXES = { ...SETTING_AXES, ...TRACE_AXES };
export const LIST_AXES = { ...BASIC_AXES, ...SETTING_AXES };

/** The type of each axis's values. */
export type AxisValues<Axes> = { [Name in keyof Axes]: Axes[Name] extends Axis<infer Value> ? Value : never };
export type Variants = Partial<AxisValues<typeof VARIANT_AXES>>;
export type AxisName = keyof typeof LIST_AXES | keyof Variants;

export const AXES: Record<AxisName, Axis<unknown>> = { ...LIST_AXES, ...TRACE_AXES };
export const VARIANTS: Record<keyof Variants, Variant<unknown>> = VARIANT_AXES;

export const namesOf = <Axes extends object>(axes: Axes): (keyof Axes)[] => Object.keys(axes) as (keyof Axes)[];
export const CONDITIONS = namesOf(CONDITION_AXES);
/** The settings whose values take turns when a run asks for several. The hashes of a group always do. */
export const EFFECT_AXES = [
  'pages',
  'copies',
  'pressure',
  'freshMemory',
  'freshKeys',
  'grown',
  'maxLoad',
  'load',
  'hash',
] as const;
export type EffectAxis = (typeof EFFECT_AXES)[number];
export const VARIANT_SETTINGS = namesOf(SETTING_AXES);

export const toFlagName = (field: string): string => field.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
export const asFlagValue = (name: AxisName, value: unknown): string => AXES[name].write?.(value) ?? String(value);
export const appliesTo = (name: AxisName, context: AxisContext): boolean => AXES[name].work?.includes(context) ?? true;

export function formatAxisHelp(name: AxisName): string {
  const { help, defaultValue = false } = AXES[name];
  return defaultValue === false ? help : `${help} [${asFlagValue(name, defaultValue)}]`;
}

/** True unless a case has another value than the default. Only `pages` is ever stored at its default. */
export const isAtDefault = (item: Variants, name: keyof Variants): boolean =>
  !item[name] || item[name] === VARIANTS[name].defaultValue;

/** The variants that a case has, each with its value. */
export const variantsOf = (item: Variants): (Variant<unknown> & { field: keyof Variants; value: unknown })[] =>
  namesOf(VARIANTS).flatMap((field) => (item[field] ? { ...VARIANTS[field], field, value: item[field] } : []));
