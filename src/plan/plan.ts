// From a request to the list of cases, with everything checked that can be before a run starts.

import { createHash } from 'node:crypto';
import { largestReportedCache } from '../analysis/hardware/cache-levels.ts';
import { splitIntoGroups, sumOf, unique } from '../common/collections.ts';
import { InputError } from '../common/errors.ts';
import { namesIn } from '../common/names.ts';
import { formatBytes } from '../common/units.ts';
import { DEFAULT_MACHINE, type PlannedMachine, PROFILES, type ProfileName } from '../config/profiles.ts';
import { separateCores } from '../machine/cores.ts';
import { describeMachine } from '../machine/facts.ts';
import { availableBytes } from '../machine/free-memory.ts';
import { libc } from '../machine/libc.ts';
import type { PageSize } from '../machine/pages.ts';
import { AXES, type AxisName, type EffectAxis, isAtDefault, toFlagName, variantsOf } from '../results/axes.ts';
import { pairedCases } from '../results/pairs.ts';
import { findReference } from '../results/reference.ts';
import type { ChartKind, Result } from '../results/schema.ts';
import { TWINS } from '../tables/peers.ts';
import type { TableShape } from '../tables/registry.ts';
import { MAP_WORKLOADS } from '../workloads/maps.ts';
import type { Case, Match, RunnableCase, SettledCase } from './case.ts';
import { Catalog } from './catalog.ts';
import { countShapes, externalBytes, inputBytes, ownKeyBytes, tableShapeOf, whyTooLarge } from './cost.ts';
import { axisValues, defaultTables, expandGrid, freshReplays, type Work } from './grid.ts';
import { type Hash, Hashes, hasOwnHash, subjectsAmong } from './hashes.ts';
import { NOT_SHARED } from './kernel-tables.ts';
import { KeyFiles, type NamedKeyFile } from './key-files.ts';
import type { Options } from './options.ts';
import { type Inspector, infeasible, type PlannedTable } from './planned-table.ts';
import { listVariedSettings, refuseTooManyCopies } from './settings.ts';
import { isRefined, withSizesBetween } from './spare-sizes.ts';
import { chooseSuites, narrow, nothingLeft, type PlanRequest } from './suites.ts';

export type { PlanRequest };

const DEFAULT_SEED = 1;
const MAX_CASES = 20_000;

export interface Plan {
  /** The flags over the config. */
  options: Options;
  profile: ProfileName;
  seed: number;
  /** The time that planning took, compilers included. It counts against --time. */
  seconds: number;
  /** Copies the user's tables to the cache. */
  keepTables(): void;
  /** The names of the tables whose files are no longer what was planned. */
  changedTables(): Promise<string[]>;
  leftOut: Result['run']['leftOut'];
  /** The name of the table that --reference means. */
  reference: string | null;
  /** The page size of the workers, and so of every case that names no other. */
  pages: PageSize;
  /** The settings whose values take turns. */
  varied: EffectAxis[];
  suites: Result['suites'];
  /** In the order of the result. */
  cases: (RunnableCase | SettledCase)[];
  /** Sizes between those of a sweep, each with the name of its suite. The scheduler takes up those at which two tables cross. */
  spare: (RunnableCase & { suite: string })[];
  studies: string[];
  /** What the studies of hashes are about. A shard has them all, whichever cases it times. */
  subjects: RunnableCase[];
  tables: Result['tables'];
  keyFiles: NamedKeyFile[];
  keyFileRecords: Result['keyFiles'];
  pair: [base: string, next: string] | null;
  /** What the gate judges. `run --baseline` adds these once it has read the stored runs. */
  matches: Match[];
  shard: Result['run']['shard'];
  warnings: string[];
}

export function isRunnable(planned: RunnableCase | SettledCase): planned is RunnableCase {
  return 'source' in planned;
}

/** All that takes turns: the plan's own cases, and a baseline's tables. */
export const timedCases = ({ cases, matches }: Plan): RunnableCase[] =>
  unique([...cases.filter(isRunnable), ...matches.map(({ base }) => base)]);

function matchPairedCases(
  cases: Map<string, RunnableCase | SettledCase>,
  items: Case[],
  pair: [string, string],
): Match[] {
  return pairedCases({ cases: items }, pair).flatMap(({ id, ...sides }) => {
    const base = cases.get(sides.base.id);
    const next = cases.get(sides.next.id);
    return base && next && isRunnable(base) && isRunnable(next) ? { id, base, next } : [];
  });
}

function makeCase({ name, sameHash }: PlannedTable, hash: Hash, work: Work): Case {
  const { key, textBytes: _, longTextBytes: _long, peaks: _peaks, mapsMade: _made, ...fields } = work;
  return { id: `${name}/${hash.hash}/${key}`, table: name, ...hash, ...(sameHash && { sameHash }), ...fields };
}

const MAP_BYTES = 512;

/** Why no table of this kind can run this case, if so. What depends on the table itself is for its `planCase` to say. */
function whyKindInfeasible({ name, kind, fixedHash }: PlannedTable, item: Case): string | false {
  if (item.entries === 0) return 'this load leaves no entries; raise --load or --slots';
  const refused = variantsOf(item).find(
    ({ field, tables }) =>
      !isAtDefault(item, field) && tables?.kinds.includes(item.concurrent ? 'shared' : kind) === false,
  );
  if (refused) return `--${toFlagName(refused.field)} is for ${refused.tables?.words}`;
  if (item.maps && !MAP_WORKLOADS.includes(item.workload))
    return `--maps goes with the workloads ${MAP_WORKLOADS.join(', ')}`;
  const need =
    (item.freshMemory && '--fresh-memory cannot give pages back') ||
    (item.pages === 'huge' && '--pages cannot ask for huge pages') ||
    (item.copies && '--copies cannot pin its cores');
  const calls = need && libc();
  if (need && typeof calls === 'string') return `${need}: ${calls}`;
  const other = TWINS.find((twin) => twin === `c-${name}`) ?? 'c-linear';
  if (item.hashFile && (kind !== 'compiled' || fixedHash))
    return `${name} cannot take a hash of your own; ${other} can, and so can C++ maps`;
  if (item.keyType === 'u128' && kind !== 'compiled' && kind !== 'library')
    return `u128 keys are for C, C++ and Rust tables, such as ${other}`;
  if (item.valueBytes === 4) return 'values of 4 bytes go with u32 and string keys; choose with --key-type';
  return item.concurrent && kind !== 'kernel' && NOT_SHARED;
}

/** A note for each axis that the user set, and that some work or table has no use for. */
function describeUnusedAxes(unused: Map<AxisName, string[]>, options: Options): string[] {
  return [...unused].flatMap(([name, users]) => {
    const { defaultValue, work } = AXES[name];
    if ([options[name] ?? defaultValue].flat().every((value) => value === defaultValue)) return [];
    const words = work?.words ?? 'kernels, their C versions and, under --same-hash, C++ and Rust maps';
    return `--${toFlagName(name)} does not apply to ${users.join(', ')}. It is for ${words}.`;
  });
}

/** The machine to size the sweeps for, and a warning if that has a smaller cache than this one. */
async function machineFor({ cacheSizes, shard }: Options): Promise<{ machine: PlannedMachine; warnings: string[] }> {
  if (cacheSizes) return { machine: { lastCacheBytes: Math.max(...cacheSizes) }, warnings: [] };
  const own = largestReportedCache(await describeMachine(separateCores()[0] ?? 0)) ?? DEFAULT_MACHINE.lastCacheBytes;
  if (!shard) return { machine: { lastCacheBytes: own }, warnings: [] };
  const warning = `Shards must make one plan on every node, so the sweeps are for a cache of ${formatBytes(DEFAULT_MACHINE.lastCacheBytes)}, and this node has ${formatBytes(own)}. Give every shard the same --cache-sizes.`;
  return { machine: DEFAULT_MACHINE, warnings: own > DEFAULT_MACHINE.lastCacheBytes ? [warning] : [] };
}

async function planCase(table: PlannedTable, item: Case, work: Work): Promise<RunnableCase | SettledCase> {
  const { textBytes, longTextBytes, peaks, mapsMade } = work;
  const shape = { ...tableShapeOf(item, textBytes), longTextBytes, maps: mapsMade ?? item.maps };
  const reason = whyKindInfeasible(table, item);
  const placed = reason ? infeasible(reason) : await table.planCase(item, shape);
  if ('status' in placed) return { case: item, ...placed };
  // A map of another language has an object of its own, which MAP_BYTES allows for.
  const each = (some: TableShape): number => table.bytesPerMap?.(item, some) ?? externalBytes(some) + MAP_BYTES;
  const more = item.maps || peaks ? sumOf(countShapes(item, shape, peaks), ([some, count]) => count * each(some)) : 0;
  const keys = ownKeyBytes(item, shape, placed.source);
  const one = placed.tableBytes ?? externalBytes(shape);
  // Both figures cover all of a trace's entries. A kernel needs its region's own memory besides.
  const all = peaks && !table.bytesPerMap ? Math.max(one, more) : one + more;
  const tableBytes = 64 * Math.ceil((all + keys) / 64);
  return { case: item, ...placed, tableBytes, maxRounds: 0, inputBytes: inputBytes(item, shape) };
}

interface Candidate {
  table: PlannedTable;
  item: Case;
  work: Work;
  suite: string;
}

/** The candidates that can run and are not in the plan already. Each is smaller than a case of its table that was asked for. */
async function planSpareCases(
  candidates: readonly Candidate[],
  asked: ReadonlyMap<string, unknown>,
  varied: EffectAxis[],
): Promise<Plan['spare']> {
  const fresh = splitIntoGroups(candidates, ({ item }) => item.id).flatMap(([first]) =>
    asked.has(first.item.id) ? [] : first,
  );
  if (asked.size + fresh.length > MAX_CASES) return [];
  const spare: Plan['spare'] = [];
  const available = availableBytes();
  for (const { table, item, work, suite } of fresh) {
    const planned = await planCase(table, { ...item, isAdded: true }, work);
    if (isRunnable(planned) && !whyTooLarge(planned, available))
      spare.push({ ...planned, varied, suite, maxRounds: Number.POSITIVE_INFINITY });
  }
  return spare;
}

function chartFor(cases: Case[]): ChartKind {
  if (unique(cases.map((item) => item.maps)).length > 1) return 'maps';
  if (unique(cases.flatMap((item) => (item.byEntries ? item.entries : []))).length > 1) return 'entries';
  const generated = cases.filter((item) => !item.inputs && !item.byEntries);
  const varies = (field: 'threads' | 'slots' | 'load'): boolean =>
    unique(generated.map((item) => item[field])).length > unique(generated.map((item) => item.keys)).length;
  return (['threads', 'slots', 'load'] as const).find(varies) ?? 'bars';
}

export async function makePlan(request: PlanRequest, inspect: Inspector, signal?: AbortSignal): Promise<Plan> {
  const start = performance.now();
  const options = { ...request.config, ...request.flags };
  if (request.flags.slots && request.flags.entries)
    throw new InputError('--entries stands in place of --slots. Give one of the two, and set the slots with --load.');
  if (request.flags.slots) options.entries = undefined;
  const profile = options.profile ?? 'quick';
  // A flag for the run's length stands in for all that the config says of it.
  const { rounds, time, precision } = request.flags;
  if (rounds ?? time ?? precision) Object.assign(options, { rounds, time, precision });
  const isLengthAsked = Boolean(options.rounds ?? options.time ?? options.precision);
  const chosen = chooseSuites(request, profile);
  if ([options, ...chosen.flatMap((suite) => suite.grids(profile))].some(hasOwnHash)) options.sameHash = true;
  const pages = String(options.pages) === 'huge' ? 'huge' : 'small';
  const varied = listVariedSettings(request, chosen, profile);
  const mayRefine = !request.pair && isRefined(options, chosen, profile);
  const inBetween: Candidate[] = [];
  const hashes = new Hashes();
  const catalog = new Catalog(inspect, options, signal);
  const files = new KeyFiles(options);
  const pair = request.pair && (await catalog.openPair(request.pair));
  const cases = new Map<string, RunnableCase | SettledCase>();
  const suites: Plan['suites'] = [];
  const available = availableBytes();
  const unused = new Map<AxisName, string[]>();
  const leaveOut = (name: AxisName, user: string): unknown =>
    unused.set(name, unique([...(unused.get(name) ?? []), user]));
  const target = chosen.some(({ followsCaches }) => followsCaches) ? await machineFor(options) : undefined;

  for (const suite of chosen) {
    const members = new Map<string, Case>();
    for (const grid of suite.grids(profile, target?.machine)) {
      const lists = narrow(grid, options);
      refuseTooManyCopies(lists);
      const isScaling = (grid.threads ?? lists.threads ?? []).some((threads) => threads > 1);
      const asked = axisValues(lists, 'hash');
      const namedTables: PlannedTable[] | undefined = pair ? [...pair] : lists.table && [];
      for (const reference of pair ? [] : unique(lists.table ?? [])) namedTables?.push(await catalog.open(reference));
      const context = { isScaling, profile: PROFILES[profile], pages, files, namedTables, leaveOut };
      const works = await expandGrid({ ...options, ...lists }, context);
      const tables: PlannedTable[] = [...(pair ?? [])];
      const defaults = defaultTables(lists, works, files);
      for (const reference of pair ? [] : unique([...(lists.table ?? defaults), ...(suite.ownTables ?? [])]))
        tables.push(await catalog.open(reference));
      if (!(lists.freshKeys ?? options.freshKeys) && tables.some(({ kind }) => kind === 'javascript')) {
        const fresh = freshReplays(works);
        works.push(...fresh);
        if (fresh.length > 0 && !pair && !varied.includes('freshKeys')) varied.push('freshKeys');
      }
      for (const { name } of tables.filter((table) => table.fixedHash)) leaveOut('hash', name);
      if (cases.size + works.length * tables.length * asked.length > MAX_CASES) {
        throw new InputError(
          `The run has more than ${MAX_CASES} cases, which is the limit. Give fewer values, or make several runs.`,
        );
      }
      const casesOf = (work: Work): { table: PlannedTable; item: Case }[] =>
        tables.flatMap((table) =>
          hashes.of(table, asked).map((hash) => ({ table, item: makeCase(table, hash, work) })),
        );
      const between = mayRefine && withSizesBetween({ ...options, ...lists });
      for (const work of between ? await expandGrid(between, context) : []) {
        const rivals = casesOf(work);
        if (rivals.length > 1) inBetween.push(...rivals.map((each) => ({ ...each, work, suite: suite.name })));
      }
      for (const work of works) {
        const candidates = casesOf(work);
        // Side by side, so that compilers run in parallel.
        for (const planned of await Promise.all(
          candidates.map(({ table, item }) => cases.get(item.id) ?? planCase(table, item, work)),
        )) {
          cases.set(planned.case.id, planned);
          members.set(planned.case.id, planned.case);
          if (!isRunnable(planned)) continue;
          if (varied.length > 0) planned.varied = varied;
          const tooLarge = whyTooLarge(planned, available);
          // A sweep goes as far as the memory allows. The case stays in the plan, which is then the same on every node.
          if (tooLarge && suite.followsCaches)
            cases.set(planned.case.id, { case: planned.case, ...infeasible(`it is too large: ${tooLarge}`) });
          else if (tooLarge)
            throw new InputError(
              `The case ${planned.case.id} is too large: ${tooLarge}. Use fewer --slots${planned.case.copies ? ', --copies' : ''} or --maps, a lower --load or fewer keys.`,
            );
          const roundLimit = (isLengthAsked ? undefined : suite.rounds) ?? Number.POSITIVE_INFINITY;
          planned.maxRounds = Math.max(planned.maxRounds, roundLimit);
        }
      }
    }
    const studies = pair ? [] : (suite.studies ?? []);
    const isEmpty = members.size === 0 && (studies.length === 0 || suite.grids(profile).length > 0);
    if (isEmpty && (chosen.length === 1 || request.suites.length > 0)) throw nothingLeft(suite, profile, options);
    if (isEmpty) continue;
    const chart = members.size === 0 ? null : (suite.chart ?? chartFor([...members.values()]));
    suites.push({
      name: suite.name,
      question: suite.question ?? suite.name,
      reading: suite.reading ?? null,
      chart,
      cases: [...members.keys()],
      studies,
    });
  }
  if (suites.length === 0)
    throw new InputError('No case is left to run. Remove some of the case lists from the config.');

  const spare = await planSpareCases(inBetween, cases, varied);
  const opened = [...catalog.tables.values()];
  const all = [...cases.values()];
  const items = all.map((planned) => planned.case);
  const tables = opened.flatMap(({ record }) => record ?? []);
  const names: Plan['pair'] = pair ? [pair[0].name, pair[1].name] : null;
  return {
    options,
    profile,
    seed: options.seed ?? DEFAULT_SEED,
    seconds: (performance.now() - start) / 1000,
    keepTables() {
      for (const table of opened) table.keep?.();
    },
    async changedTables() {
      const changed = await Promise.all(opened.map((table) => table.hasChanged?.()));
      return namesIn(opened.filter((_, index) => changed[index]));
    },
    leftOut: Object.assign({}, ...opened.map(({ leftOut }) => leftOut)),
    reference: options.reference === undefined ? null : findReference(items, tables, options.reference),
    pages,
    varied,
    suites,
    cases: all,
    spare,
    studies: unique(suites.flatMap((suite) => suite.studies)),
    subjects: subjectsAmong(all.filter(isRunnable)),
    tables,
    keyFiles: files.files,
    keyFileRecords: files.records(),
    pair: names,
    matches: names ? matchPairedCases(cases, items, names) : [],
    shard: null,
    warnings: [...describeUnusedAxes(unused, options), ...files.warnings(), ...(target?.warnings ?? [])],
  };
}

/** The same for two plans that ask for the same measurements, on any machine. */
export function planDigest(plan: Plan): string {
  const { profile, seed, options, pages, studies } = plan;
  const inputs = [
    profile,
    seed,
    options.rounds,
    pages,
    studies,
    plan.cases.map((planned) => planned.case.id),
    plan.keyFiles.map((file) => file.keysDigest),
  ];
  return createHash('sha256').update(JSON.stringify(inputs)).digest('hex').slice(0, 16);
}
