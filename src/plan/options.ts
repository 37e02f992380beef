// The settings of a run, each with its parser and its flag's help. Flags, configs and the library's options all have their shape.

import { existsSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { closest } from 'fastest-levenshtein';
import { unique } from '../common/collections.ts';
import { describeThrown, InputError } from '../common/errors.ts';
import { namesIn, unknownName } from '../common/names.ts';
import * as values from '../common/values.ts';
import { DEFAULT_MACHINE, type PlannedMachine, PROFILE_NAMES, type ProfileName } from '../config/profiles.ts';
import { STANDARD_INPUT } from '../keys/files/bytes.ts';
import { ALL_KEY_TYPES, type AnyKeyType } from '../keys/key-type.ts';
import { PATTERNS } from '../keys/patterns.ts';
import {
  AXES,
  type AxisName,
  type AxisValues,
  formatAxisHelp,
  LIST_AXES,
  namesOf,
  TRACE_AXES,
  toFlagName,
} from '../results/axes.ts';
import { METRICS } from '../results/gate-schema.ts';
import { withoutTraceLoad } from '../results/releases.ts';
import { CHARTS } from '../results/schema.ts';
import { hashNamed } from '../tables/hashes.ts';
import type { TableDefinition } from '../tables/javascript/definition.ts';
import { BUILT_IN_NAMES } from '../tables/peers.ts';
import { splitRevision } from '../tables/revisions/repository.ts';
import { workloadNamed } from '../workloads/registry.ts';
import { STUDIES } from '../workloads/studies/registry.ts';
import { UDB3_INPUTS } from '../workloads/udb3.ts';
import { definitionProblem } from './load-definition.ts';

const { column, text, truth, whole } = values;

/** Where options came from: for messages, and for the paths in them. */
export interface Origin {
  describe(field: string): string;
  folder: string;
  /** The config's own path, from which workers load the tables defined in it. */
  file?: string;
}

export const FLAGS: Origin = { describe: (field) => `--${toFlagName(field)}`, folder: '.' };

/** Joins a config's path and the name of a table defined in it. No path has this character. */
export const INLINE = '\0';

/** It throws to say what is wrong. */
type OptionParser<Value> = (written: unknown, origin: Origin) => Value;

interface Field<Value> {
  parse: OptionParser<Value>;
  /** Absent where it has no flag. */
  help?: string;
  isRequired?: true;
}

type Checked<Fields> = { [Name in keyof Fields]?: Fields[Name] extends Field<infer Value> ? Value : never };

const field = <Value>(parse: OptionParser<Value>, help?: string): Field<Value> => ({ parse, help });

/** One value, an array, or a comma-separated text. A file's path may have commas of its own. */
function listParser<Value>(parse: OptionParser<Value>): OptionParser<Value[]> {
  return (written, origin) => {
    const items = [written]
      .flat()
      .flatMap((item) =>
        typeof item === 'string' && !existsSync(resolve(origin.folder, item))
          ? item.split(',').map((part) => part.trim())
          : [item],
      );
    if (items.length === 0 || items.includes(''))
      throw new Error('a value is missing; give one or more, separated by commas');
    return unique(items.map((item) => parse(item, origin)));
  };
}

function oneOf<Choice extends string>(kind: string, choices: readonly Choice[]): OptionParser<Choice> {
  return (written) => {
    const choice = choices.find((candidate) => candidate === written);
    if (choice) return choice;
    throw unknownName(kind, text(written), choices);
  };
}

const path: OptionParser<string> = (written, { folder }) => resolve(folder, text(written));
const words: OptionParser<string[]> = (written) =>
  Array.isArray(written) ? written.map(text) : text(written).trim().split(/\s+/);

/** A built-in name, or else an absolute path. */
function nameOrPath(kind: string, names: readonly string[]): OptionParser<string> {
  return (written, origin) => {
    const name = text(written);
    if (names.includes(name) || (name === STANDARD_INPUT && kind !== 'table')) return name;
    const path = resolve(origin.folder, name);
    if (existsSync(path)) return path;
    if (!/[\\/]/.test(name) && !extname(name) && names.length > 0) throw unknownName(kind, name, names);
    throw new Error(`there is no such file as ${path}; check the path`);
  };
}

export function tableReference(written: unknown, origin: Origin): string {
  if (typeof written !== 'object') {
    const { path, revision } = splitRevision(text(written), (file) => resolve(origin.folder, file));
    if (revision !== undefined) return `${resolve(origin.folder, path)}@${revision}`;
    return nameOrPath('table', BUILT_IN_NAMES)(path, origin);
  }
  const problem = definitionProblem(written);
  if (problem) throw new Error(problem);
  if (origin.file) return `${origin.file}${INLINE}${(written as TableDefinition).name}`;
  throw new Error("tables are timed in other processes, so give the path of the table's module, not the object");
}

/** A family's name, or else the absolute path of a header. */
function hashReference(written: unknown, origin: Origin): string {
  const name = text(written);
  if (/[\\/]|\.[a-z]+$/i.test(name)) return nameOrPath('hash', [])(name, origin);
  hashNamed(name);
  return name;
}

function thresholds(written: unknown): { cases: string; threshold: number }[] {
  const isEntry = (entry: unknown): boolean => Object.keys(Object(entry)).sort().join() === 'cases,threshold';
  if (!Array.isArray(written) || !written.every(isEntry))
    throw new Error("expected a list such as [{ cases: '*/grow/*', threshold: '25%' }]");
  return written.map(({ cases, threshold }: Record<string, unknown>) => ({
    cases: withoutTraceLoad(text(cases)),
    threshold: values.threshold(threshold),
  }));
}

function suiteList(written: unknown): unknown[] {
  if (Array.isArray(written)) return written;
  throw new Error('expected a list of suites and their names');
}

/** The parsers of the axes whose values are names or files. */
const LOOKUPS: Partial<Record<AxisName, OptionParser<unknown>>> = {
  table: tableReference,
  hash: hashReference,
  keyType: oneOf('key type', ALL_KEY_TYPES),
  keys: nameOrPath('key pattern', namesIn(PATTERNS)),
  workload: (written) => workloadNamed(text(written)).name,
  trace: nameOrPath('trace', []),
  inputs: values.millions(UDB3_INPUTS),
};

function axisField(name: AxisName): [AxisName, Field<unknown>] {
  const parse = LOOKUPS[name] ?? AXES[name].parse ?? text;
  return [name, field(name in LIST_AXES ? listParser(parse) : parse, formatAxisHelp(name))];
}

export const DIMENSIONS = namesOf(LIST_AXES);
const GRID = Object.fromEntries(DIMENSIONS.map(axisField)) as {
  [Name in keyof typeof LIST_AXES]: Field<(Name extends 'keyType' ? AnyKeyType : AxisValues<typeof LIST_AXES>[Name])[]>;
};
const OF_TRACES = Object.fromEntries(namesOf(TRACE_AXES).map(axisField)) as {
  [Name in keyof typeof TRACE_AXES]: Field<AxisValues<typeof TRACE_AXES>[Name]>;
};

/** How key files and traces are read. */
const OF_FILES = {
  keyColumn: field((written) => [written].flat().map(column).join(), 'the column of keys, by name or number'),
  keyHeader: field(truth, 'the first row is a header (--no-key-header: it is a key)'),
  opColumn: field(column, "a trace's column of operations, by name or number"),
  ...OF_TRACES,
};
export const FILE_SETTINGS = namesOf(OF_FILES);

export const SETTINGS = {
  ...GRID,
  ...OF_FILES,
  suites: field(suiteList),
  profile: field(oneOf('profile', PROFILE_NAMES), 'smoke, quick or full [quick]'),
  seed: field(whole(0, Number.MAX_SAFE_INTEGER), 'the seed of keys, hashes and order [1]'),
  rounds: field(whole(1, 1000), 'exactly this many fresh processes for each case'),
  time: field(values.duration, 'how long to measure: 30s, 10m or 2h'),
  precision: field(values.precision, "stop once every ratio's interval is this narrow: 2%"),
  workers: field(whole(1, 1024), 'the most threads that prepare or time at once [physical cores]'),
  timeout: field(values.seconds, 'seconds that a case may take in a round'),
  out: field(path, 'the folder for result.json and report.html'),
  overwrite: field(truth, 'replace a result that is already there'),
  repo: field(path, 'the repository, if it is not the one that holds the table'),
  setup: field(text, 'a command that builds a revision: --setup "npm ci && npm run build"'),
  cflags: field(words, 'more flags for C and C++: --cflags="-I dir"'),
  simulate: field(truth, 'count instructions and misses under Valgrind'),
  explain: field(truth, "time every case's controls, which split its time into causes"),
  refine: field(truth, 'time more sizes where two tables cross [on, except in the default suites]'),
  cacheSizes: field(values.cacheSizes, "plan for these caches, in place of this machine's: 48K,2M,300M"),
  sameHash: field(truth, 'C++ and Rust take --hash, in place of their own'),
  baseCflags: field(words, 'more flags for BASE alone: --base-cflags="-O2"'),
  newCflags: field(words, 'the same for NEW'),
  label: field(values.label, 'what reports call this machine [its host name]'),
  anonymous: field(truth, 'leave out host and user names and paths'),
  shard: field(values.shard, 'K/N: run part K of N, for "merge" to join'),
  baseline: field(path, 'a result, or a folder of them, to compare with'),
  threshold: field(values.threshold, 'the least change that counts [5%]'),
  thresholds: field(thresholds),
  force: field(truth, 'compare even if the machine, seed or keys differ'),
  gateOn: field(listParser(oneOf('metric', METRICS)), METRICS.join(', ')),
  strict: field(truth, 'exit 1 on inconclusive and incomparable cases too'),
  reference: field(text, 'the table to give ratios against [the fastest]'),
};

const SUITE = {
  name: { parse: text, isRequired: true as const },
  question: field(text),
  reading: field(text),
  chart: field(oneOf('chart', CHARTS)),
  cases: field((written) => written),
  studies: field(listParser(oneOf('study', namesIn(STUDIES)))),
  rounds: SETTINGS.rounds,
};

export type Lists = Checked<typeof GRID>;
export type Options = Omit<Checked<typeof SETTINGS>, 'suites'> & { suites?: (string | CheckedSuite)[] };

export interface CheckedSuite extends Omit<Checked<typeof SUITE>, 'cases'> {
  name: string;
  grids(profile: ProfileName, machine?: PlannedMachine): Lists[];
  /** True when its cases follow the machine's caches. */
  followsCaches?: boolean;
  /** Tables that it needs, whichever others are asked for. */
  ownTables?: string[];
}

/** Parses each field that was given, and reports all the mistakes at once. `place` is where the object stands in a config. */
function checkFields<Fields extends Record<string, Field<unknown>>>(
  fields: Fields,
  written: unknown,
  origin: Origin,
  place = '',
): Checked<Fields> {
  if (!values.isRecord(written)) throw new InputError(`${origin.describe(place)}: expected an object, as in { ... }`);
  const checked: Record<string, unknown> = {};
  const problems: string[] = [];
  for (const name of Object.keys({ ...fields, ...written })) {
    try {
      const known = Object.hasOwn(fields, name) && fields[name];
      if (!known) throw new Error(`there is no such field. Did you mean "${closest(name, Object.keys(fields))}"?`);
      if (written[name] !== undefined || known.isRequired) checked[name] = known.parse(written[name], origin);
    } catch (thrown) {
      problems.push(`${origin.describe(place ? `${place}.${name}` : name)}: ${describeThrown(thrown)}`);
    }
  }
  if (problems.length > 0) throw new InputError(problems.join('\n'));
  return checked as Checked<Fields>;
}

export function checkSuite(written: unknown, origin: Origin, place: string): CheckedSuite {
  const { cases = [], name = '', ...suite } = checkFields(SUITE, written, origin, place);
  function grids(profile: ProfileName, machine = DEFAULT_MACHINE): Lists[] {
    let given = cases;
    try {
      if (typeof cases === 'function') given = cases(profile, machine);
    } catch (thrown) {
      throw new InputError(`${origin.describe(`${place}.cases`)}: it threw ${thrown}`);
    }
    return [given].flat().map((grid, index) => checkFields(GRID, grid, origin, `${place}.cases[${index}]`));
  }
  if (typeof cases !== 'function') grids('quick');
  return { name, ...suite, grids, followsCaches: typeof cases === 'function' && cases.length > 1 };
}

export const settingsAmong = (flags: Record<string, unknown>): Record<string, unknown> =>
  Object.fromEntries(Object.entries(flags).filter(([name]) => name in SETTINGS));

export function checkOptions(written: unknown, origin: Origin): Options {
  const { suites, ...options } = checkFields(SETTINGS, written, origin);
  const checked = suites?.map((suite, index) =>
    typeof suite === 'string' ? suite : checkSuite(suite, origin, `suites[${index}]`),
  );
  return checked ? { ...options, suites: checked } : options;
}
