// Checks flags, configs and the library's options, which all have the shape of `Config`.

import { existsSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { closest } from 'fastest-levenshtein';
import { z } from 'zod';
import { describeThrown, InputError } from '../common/errors.ts';
import { unknownName } from '../common/names.ts';
import * as values from '../common/values.ts';
import { type PlannedMachine, PROFILE_NAMES, type ProfileName, USUAL_MACHINE } from '../config/profiles.ts';
import { STANDARD_INPUT } from '../keys/file/bytes.ts';
import { ALL_KEY_TYPES } from '../keys/key-type.ts';
import { PATTERNS } from '../keys/patterns.ts';
import { flagOf, LIST_AXES, namesOf, TRACE_AXES, type ValuesOf } from '../results/axes.ts';
import { withoutTraceLoad } from '../results/cases.ts';
import { METRICS } from '../results/gate-schema.ts';
import { CHARTS } from '../results/schema.ts';
import { STUDIES } from '../studies/registry.ts';
import type { TableDefinition } from '../tables/definition.ts';
import { hashNamed } from '../tables/hashes.ts';
import { BUILT_IN_NAMES } from '../tables/peers.ts';
import { splitRevision } from '../tables/revisions/repository.ts';
import { workloadNamed } from '../workloads/registry.ts';
import { UDB3_INPUTS } from '../workloads/udb3.ts';
import { definitionProblem } from './load-definition.ts';

const { column, text, truth, whole } = values;

/** A value read by `parse`, which throws to say what is wrong. */
function parsed<Value>(parse: (written: unknown) => Value): z.ZodType<Value> {
  return z.unknown().transform((written, context) => {
    try {
      return parse(written);
    } catch (thrown) {
      context.addIssue({ code: 'custom', message: describeThrown(thrown) });
      return z.NEVER;
    }
  });
}

/** One value, an array, or a comma-separated text. A file's path may have commas of its own. */
function listOf<Value>(parse: (written: unknown) => Value, folder = '.'): z.ZodType<Value[]> {
  return parsed((written) => {
    const items = [written]
      .flat()
      .flatMap((item) =>
        typeof item === 'string' && !existsSync(resolve(folder, item))
          ? item.split(',').map((part) => part.trim())
          : [item],
      );
    if (items.length === 0 || items.includes(''))
      throw new Error('a value is missing; give one or more, separated by commas');
    return [...new Set(items.map(parse))];
  });
}

/** Where options came from: for messages, and for the paths in them. */
export interface Origin {
  describe(field: string): string;
  folder: string;
  /** The config's own path, from which workers load the tables defined in it. */
  file?: string;
}

export const FLAGS: Origin = { describe: (field) => `--${flagOf(field)}`, folder: '.' };

/** Joins a config's path and the name of a table defined in it. No path has this character. */
export const INLINE = '\0';

function oneOf<Choice extends string>(kind: string, choices: readonly Choice[]): (written: unknown) => Choice {
  return (written) => {
    const choice = choices.find((candidate) => candidate === written);
    if (choice) return choice;
    throw unknownName(kind, text(written), choices);
  };
}

/** A built-in name, or else an absolute path. */
function nameOrPath(kind: string, names: readonly string[], origin: Origin): (written: unknown) => string {
  return (written) => {
    const name = text(written);
    if (names.includes(name) || (name === STANDARD_INPUT && kind !== 'table')) return name;
    const path = resolve(origin.folder, name);
    if (existsSync(path)) return path;
    if (!/[\\/]/.test(name) && !extname(name) && names.length > 0) throw unknownName(kind, name, names);
    throw new Error(`there is no such file as ${path}; check the path`);
  };
}

export function tableReference(origin: Origin): (written: unknown) => string {
  return (written) => {
    if (typeof written !== 'object') {
      const { path, revision } = splitRevision(text(written), (file) => resolve(origin.folder, file));
      if (revision !== undefined) return `${resolve(origin.folder, path)}@${revision}`;
      return nameOrPath('table', BUILT_IN_NAMES, origin)(path);
    }
    const problem = definitionProblem(written);
    if (problem) throw new Error(problem);
    if (origin.file) return `${origin.file}${INLINE}${(written as TableDefinition).name}`;
    throw new Error("tables are timed in other processes, so give the path of the table's module, not the object");
  };
}

/** A family's name, or else the absolute path of a header. */
function hashReference(origin: Origin): (written: unknown) => string {
  return (written) => {
    const name = text(written);
    if (/[\\/]|\.[a-z]+$/i.test(name)) return nameOrPath('hash', [], origin)(name);
    hashNamed(name);
    return name;
  };
}

type Fields<Values> = { [Name in keyof Values]: z.ZodType<Values[Name]> };
type ListsOf<Values> = { [Name in keyof Values]: Values[Name][] };

const fieldsOf = (axes: Record<string, { parse?(written: unknown): unknown }>, read: typeof parsed<unknown>): object =>
  Object.fromEntries(Object.entries(axes).map(([name, { parse }]) => [name, parse && read(parse)]));

function gridSchema(origin: Origin) {
  const patterns = PATTERNS.map(({ name }) => name);
  const named = {
    table: listOf(tableReference(origin), origin.folder),
    hash: listOf(hashReference(origin), origin.folder),
    keyType: listOf(oneOf('key type', ALL_KEY_TYPES)),
    keys: listOf(nameOrPath('key pattern', patterns, origin), origin.folder),
    workload: listOf((written) => workloadNamed(text(written)).name),
    trace: listOf(nameOrPath('trace', [], origin), origin.folder),
    inputs: listOf(values.millions(UDB3_INPUTS)),
  };
  const others = fieldsOf(LIST_AXES, listOf) as Fields<ListsOf<Omit<ValuesOf<typeof LIST_AXES>, keyof typeof named>>>;
  return z.strictObject({ ...others, ...named }).partial();
}

export type Lists = z.output<ReturnType<typeof gridSchema>>;
export const DIMENSIONS = namesOf(LIST_AXES);

const suiteSchema = z.strictObject({
  name: parsed(text),
  question: parsed(text).optional(),
  reading: parsed(text).optional(),
  chart: parsed(oneOf('chart', CHARTS)).optional(),
  cases: z.unknown().optional(),
  studies: listOf(
    oneOf(
      'study',
      STUDIES.map(({ name }) => name),
    ),
  ).optional(),
  rounds: parsed(whole(1, 1000)).optional(),
});

export type CheckedSuite = Omit<z.output<typeof suiteSchema>, 'cases'> & {
  grids(profile: ProfileName, machine?: PlannedMachine): Lists[];
  /** True when its cases follow the machine's caches. */
  followsCaches?: boolean;
  /** Tables that it needs, whichever others are asked for. */
  ownTables?: string[];
};

function check<Shape extends z.ZodObject>(
  schema: Shape,
  written: unknown,
  origin: Origin,
  prefix = '',
): z.output<Shape> {
  const outcome = schema.safeParse(written);
  if (outcome.success) return outcome.data;
  const messages = outcome.error.issues.flatMap((issue) => {
    if (issue.code !== 'unrecognized_keys' || issue.path.length > 0)
      return `${origin.describe([prefix, ...issue.path].filter(Boolean).join('.'))}: ${issue.message}`;
    return issue.keys.map(
      (key) =>
        `${origin.describe([prefix, key].filter(Boolean).join('.'))}: there is no such field. Did you mean "${closest(key, Object.keys(schema.shape))}"?`,
    );
  });
  throw new InputError(messages.join('\n'));
}

export function checkSuite(written: unknown, origin: Origin, field: string): CheckedSuite {
  const { cases = [], ...suite } = check(suiteSchema, written, origin, field);
  function grids(profile: ProfileName, machine = USUAL_MACHINE): Lists[] {
    let given: unknown = cases;
    try {
      if (typeof cases === 'function') given = cases(profile, machine);
    } catch (thrown) {
      throw new InputError(`${origin.describe(`${field}.cases`)}: it threw ${thrown}`);
    }
    return [given].flat().map((grid, index) => check(gridSchema(origin), grid, origin, `${field}.cases[${index}]`));
  }
  if (typeof cases !== 'function') grids('quick');
  return { ...suite, grids, followsCaches: typeof cases === 'function' && cases.length > 1 };
}

const THRESHOLDS = "expected a list such as [{ cases: '*/grow/*', threshold: '25%' }]";

function optionsSchema(origin: Origin) {
  const path = parsed((written) => resolve(origin.folder, text(written)));
  const words = parsed((written) => (Array.isArray(written) ? written.map(text) : text(written).trim().split(/\s+/)));
  return z
    .strictObject({
      ...gridSchema(origin).shape,
      suites: z.array(z.unknown(), 'expected a list of suites and their names'),
      profile: parsed(oneOf('profile', PROFILE_NAMES)),
      seed: parsed(whole(0, Number.MAX_SAFE_INTEGER)),
      rounds: parsed(whole(1, 1000)),
      time: parsed(values.duration),
      precision: parsed(values.precision),
      workers: parsed(whole(1, 64)),
      timeout: parsed(values.seconds),
      out: path,
      overwrite: parsed(truth),
      keyColumn: parsed((written) => [written].flat().map(column).join()),
      opColumn: parsed(column),
      ...(fieldsOf(TRACE_AXES, parsed) as Fields<ValuesOf<typeof TRACE_AXES>>),
      keyHeader: parsed(truth),
      repo: path,
      setup: parsed(text),
      cflags: words,
      simulate: parsed(truth),
      explain: parsed(truth),
      cacheSizes: parsed(values.cacheSizes),
      sameHash: parsed(truth),
      baseCflags: words,
      newCflags: words,
      pages: parsed(oneOf('page size', ['small', 'huge'] as const)),
      anonymous: parsed(truth),
      shard: parsed(values.shard),
      baseline: path,
      threshold: parsed(values.threshold),
      thresholds: z.array(
        z.strictObject(
          { cases: parsed((written) => withoutTraceLoad(text(written))), threshold: parsed(values.threshold) },
          THRESHOLDS,
        ),
        THRESHOLDS,
      ),
      force: parsed(truth),
      gateOn: listOf(oneOf('metric', METRICS)),
      strict: parsed(truth),
      reference: parsed(text),
    })
    .partial();
}

export type Options = Omit<z.output<ReturnType<typeof optionsSchema>>, 'suites'> & {
  suites?: (string | CheckedSuite)[];
};

export function checkOptions(written: unknown, origin: Origin): Options {
  const { suites, ...rest } = check(optionsSchema(origin), written, origin);
  const options: Options = Object.fromEntries(Object.entries(rest).filter(([, value]) => value !== undefined));
  if (suites)
    options.suites = suites.map((suite, index) =>
      typeof suite === 'string' ? suite : checkSuite(suite, origin, `suites[${index}]`),
    );
  return options;
}
