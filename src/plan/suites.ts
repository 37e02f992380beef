// Which suites a run is about, and their grids once flags and defaults are applied.
import { isAbsolute } from 'node:path';
import { BUILT_IN_SUITES, DEFAULT_SUITES } from '../../suites/index.ts';
import { InputError } from '../common/errors.ts';
import { named, namesIn } from '../common/names.ts';
import type { ProfileName } from '../config/profiles.ts';
import { PATTERNS } from '../keys/patterns.ts';
import { hasOwnHash } from './hashes.ts';
import { type CheckedSuite, checkSuite, DIMENSIONS, FLAGS, type Lists, type Options } from './options.ts';

export interface PlanRequest {
  suites: readonly string[];
  flags: Options;
  config: Options;
  /** The two tables of `ab`, which stand in for every grid's. */
  pair?: [base: string, next: string];
}

const AD_HOC: CheckedSuite = { name: 'cases', question: 'How do the cases you asked for compare?', grids: () => [{}] };

/** The config's own suites, then the built-in ones that they do not replace. */
export function knownSuites(options: Options): CheckedSuite[] {
  const own = (options.suites ?? []).filter((suite) => typeof suite !== 'string');
  const builtIn = BUILT_IN_SUITES.filter(({ name }) => !own.some((suite) => suite.name === name));
  return [...own, ...builtIn.map((suite) => checkSuite(suite, FLAGS, suite.name))];
}

/** One page size is a setting of the whole run, and chooses no cases. */
function hasCaseLists(options: Options): boolean {
  return DIMENSIONS.some((dimension) => (options[dimension]?.length ?? 0) > (dimension === 'pages' ? 1 : 0));
}

/** Named suites come first, then the cross product of case flags, then whatever the config asks for. */
export function chooseSuites(
  { suites: names, flags, config, pair }: PlanRequest,
  profile: ProfileName,
): CheckedSuite[] {
  const known = knownSuites(config);
  const configured = config.suites?.map(
    (suite) => (typeof suite === 'string' ? named('suite', suite, known) : suite).name,
  );
  if (names.length === 0 && (hasCaseLists(flags) || (!configured && hasCaseLists(config)))) return [AD_HOC];
  const defaults = pair ? ['gate'] : (configured ?? DEFAULT_SUITES[profile]);
  const chosen = names.length > 0 ? names : defaults;
  if (chosen.length === 0)
    throw new InputError("The config's list of suites is empty. Name at least one, or remove the field.");
  return [...new Set(chosen)].map((name) => onOwnHashes(named('suite', name, known), { ...config, ...flags }));
}

/** True when a plan has the suites of its profile, and not cases that the user chose. */
export const hasDefaultSuites = (plan: { suites: { name: string }[]; profile: ProfileName }): boolean =>
  String(namesIn(plan.suites)) === String(DEFAULT_SUITES[plan.profile]);

/** With a hash of the user's own, the studies of hashes are about the cases of the C versions, on the user's keys or else on every pattern. */
function onOwnHashes(suite: CheckedSuite, options: Options): CheckedSuite {
  if (suite.name !== 'hashes' || suite.grids('quick').length > 0 || !hasOwnHash(options)) return suite;
  const keys = options.keys ?? (options.trace ? undefined : namesIn(PATTERNS));
  return { ...suite, grids: () => [{ keys }], ownTables: ['c-linear'], studies: ['hash-costs', 'hash-spreads'] };
}

/** A list that the grid gives is cut to the flag's values. The user's own tables and hashes join in regardless. */
export function narrow(grid: Lists, options: Lists): Lists {
  const lists = DIMENSIONS.map((dimension) => {
    const fixed: readonly unknown[] | undefined = grid[dimension];
    const asked: readonly unknown[] | undefined = options[dimension];
    if (!fixed || !asked) return [dimension, fixed ?? asked];
    const isOwn = (value: unknown): boolean => ['table', 'hash'].includes(dimension) && isAbsolute(String(value));
    return [dimension, asked.filter((value) => fixed.includes(value) || isOwn(value))];
  });
  return Object.fromEntries(lists);
}

export function nothingLeft(suite: CheckedSuite, profile: ProfileName, options: Lists): InputError {
  const grids = suite.grids(profile);
  const offered = DIMENSIONS.filter((dimension) => options[dimension] && grids.some((grid) => grid[dimension])).map(
    (dimension) =>
      `${FLAGS.describe(dimension)} ${[...new Set(grids.flatMap((grid): unknown[] => grid[dimension] ?? []))].join(',')}`,
  );
  const remedy =
    offered.length > 0
      ? `Under the ${profile} profile it has ${offered.join(' and ')}. Choose among those, or name no suite.`
      : 'Give it cases.';
  return new InputError(`No case of the suite "${suite.name}" is left to run. ${remedy}`);
}
