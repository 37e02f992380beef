import { at, groupBy, range, splitIntoGroups, sumOf, unique } from '../common/collections.ts';
import { InputError } from '../common/errors.ts';
import { namesOf } from './axes.ts';
import { isMeasured, workKey } from './cases.ts';
import { changedKeyFiles, hardwareChanges, softwareChanges } from './environment.ts';
import type { GateSummary } from './gate-schema.ts';
import type { CaseResult, Result } from './schema.ts';
import { studyFields } from './study-schema.ts';

export interface NamedResult {
  name: string;
  result: Result;
}

function refuseStrangers(shards: readonly NamedResult[]): void {
  const first = at(shards, 0);
  for (const { name, result } of shards) {
    const pair = `${first.name} and ${name}`;
    if (!result.run.shard)
      throw new InputError(`${name} is not a shard. Merge only results of "hashbench run --shard K/N".`);
    const hardware = hardwareChanges(first.result.machine, result.machine);
    if (hardware.length > 0)
      throw new InputError(
        `${pair} ran on different hardware (${hardware.join('; ')}), so they are not one machine's result. Run all shards on one kind of node, or compare these with "hashbench report".`,
      );
    const isSamePlan =
      result.run.shard.plan === first.result.run.shard?.plan &&
      result.run.shard.count === first.result.run.shard.count &&
      result.run.seed === first.result.run.seed;
    if (!isSamePlan || changedKeyFiles(first.result, result).length > 0)
      throw new InputError(`${pair} are shards of different plans. Run every shard with the same flags, config and N.`);
  }
  const doubled = [...groupBy(shards, ({ result }) => result.run.shard?.index)].filter(([, same]) => same.length > 1);
  if (doubled.length === 0) return;
  const named = doubled.map(
    ([index, same]) =>
      `Shard ${index}/${first.result.run.shard?.count} is given twice or more: ${same.map(({ name }) => name).join(', ')}.`,
  );
  throw new InputError(`${named.join(' ')} Give each shard once.`);
}

/** Shards share no round. Should two hold the same work, the later one's rounds get new ids, so that nothing pairs them. */
function casesApart(results: readonly Result[]): CaseResult[] {
  const firstFree = new Map<string, number>();
  return results.flatMap((result) =>
    [...groupBy(result.cases, (item) => workKey(item))].flatMap(([work, group]) => {
      const offset = firstFree.get(work) ?? 0;
      firstFree.set(work, offset + 1 + Math.max(0, ...group.filter(isMeasured).flatMap((item) => item.roundIds)));
      return group.map((item) =>
        offset > 0 && isMeasured(item) ? { ...item, roundIds: item.roundIds.map((id) => id + offset) } : item,
      );
    }),
  );
}

/** What differs in the code that two shards ran, and in the software that ran it. */
function codeChanges(before: Result, after: Result): string[] {
  const software = softwareChanges(before, after);
  const differing = (left: Record<string, string> = {}, right: Record<string, string> = {}): string[] =>
    Object.keys(left).filter((name) => right[name] !== undefined && right[name] !== left[name]);
  const rebuilt = after.tables.filter(({ name, codeDigests }) => {
    const other = before.tables.find((table) => table.name === name);
    return differing(other?.codeDigests, codeDigests).length > 0;
  });
  return [
    ...software,
    ...rebuilt.map(({ name }) => `the machine code of ${name}`),
    ...differing(before.kernels, after.kernels).map((name) => `the kernel ${name}`),
  ];
}

/** The shards' verdicts, under the strictest of their rules. To each shard, the baseline's cases in the other shards were missing. */
function joinVerdicts(results: readonly Result[]): Pick<Result, 'changes' | 'comparison'> {
  const comparisons = results.flatMap(({ comparison }) => comparison ?? []);
  const [first] = comparisons;
  if (!first) return {};
  const present = new Set(results.flatMap(({ cases }) => cases.map(({ id }) => id)));
  const all = <Item>(read: (comparison: GateSummary) => Item[]): Item[] => unique(comparisons.flatMap(read));
  const changes = results.flatMap(({ cases, changes: own = [] }) =>
    own.filter(({ id }) => !present.has(id) || cases.some((item) => item.id === id)),
  );
  const restarted = sumOf(comparisons, (each) => each.restarted ?? 0);
  const unjudged = results.flatMap(({ run, comparison }) =>
    comparison ? [] : `Shard ${run.shard?.index}/${run.shard?.count} had no --baseline, so its cases have no verdict.`,
  );
  return {
    changes: splitIntoGroups(changes, ({ id }) => id).map(([change]) => change),
    comparison: {
      ...first,
      gateOn: all(({ gateOn }) => gateOn),
      strict: comparisons.some(({ strict }) => strict),
      added: all(({ added }) => added),
      missing: all(({ missing }) => missing).filter((id) => !present.has(id)),
      lost: all(({ lost }) => lost),
      newlyFailing: all(({ newlyFailing }) => newlyFailing),
      ...(restarted > 0 && { restarted }),
      notes: [...unjudged, ...all(({ notes }) => notes)],
    },
  };
}

export interface Merged {
  result: Result;
  /** A sentence for each shard that is missing or incomplete, and for each difference in the code that they ran. */
  missing: string[];
  mixed: string[];
}

/** Joins the shards of one plan. With some missing, the result is marked incomplete. */
export function mergeShards(shards: readonly NamedResult[]): Merged {
  refuseStrangers(shards);
  const results = shards
    .map(({ result }) => result)
    .sort((left, right) => (left.run.shard?.index ?? 0) - (right.run.shard?.index ?? 0));
  const first = at(results, 0);
  const count = first.run.shard?.count ?? 0;
  const missing = range(count).flatMap((place) => {
    const shard = results.find(({ run }) => run.shard?.index === place + 1);
    if (shard?.run.complete) return [];
    return `Shard ${place + 1}/${count} is ${shard ? 'incomplete' : 'missing'}.`;
  });
  const order = new Map(unique(first.suites.flatMap((suite) => suite.cases)).map((id, place) => [id, place]));
  const all = <Item>(read: (result: Result) => Item[]): Item[] => results.flatMap(read);
  // A table or a kernel may be in some shards only, so each is held against all before it.
  const differences = results.flatMap((result, place) =>
    results.slice(0, place).flatMap((earlier) => codeChanges(earlier, result)),
  );
  const mixed = unique(differences).map(
    (change) => `The shards ran different software (${change}). Install the same on every node.`,
  );
  const baselineCases = all((result) => result.baselineCases ?? []);
  const untimed = all(({ run }) => run.untimed ?? []);
  const { changes: _changes, comparison: _comparison, baselineCases: _baseline, ...common } = first;
  const result: Result = {
    ...common,
    run: {
      ...first.run,
      startedAt: at(all(({ run }) => [run.startedAt]).sort(), 0),
      seconds: sumOf(results, ({ run }) => run.seconds ?? 0),
      complete: missing.length === 0,
      warnings: unique([...missing, ...mixed, ...all(({ run }) => run.warnings)]),
      leftOut: Object.fromEntries(all(({ run }) => Object.entries(run.leftOut))),
      ...(untimed.length > 0 && { untimed }),
      shard: null,
      calibration: Object.fromEntries(
        unique(all(({ run }) => Object.keys(run.calibration))).map((kernel) => [
          kernel,
          all(({ run }) => run.calibration[kernel] ?? []),
        ]),
      ),
    },
    cases: casesApart(results).sort((left, right) => (order.get(left.id) ?? 0) - (order.get(right.id) ?? 0)),
    ...(baselineCases.length > 0 && { baselineCases }),
    ...joinVerdicts(results),
    tables: splitIntoGroups(
      all(({ tables }) => tables),
      ({ name }) => name,
    ).map((same) => ({
      ...(same.find(({ digest }) => digest) ?? same[0]),
      builds: Object.assign({}, ...same.toReversed().map(({ builds }) => builds)),
      ...(same.some(({ codeDigests }) => codeDigests) && {
        codeDigests: Object.assign({}, ...same.toReversed().map(({ codeDigests }) => codeDigests)),
      }),
    })),
    kernels: Object.fromEntries(all(({ kernels }) => Object.entries(kernels))),
    ...Object.fromEntries(namesOf(studyFields).map((list) => [list, all<unknown>((each) => each[list])])),
  };
  return { result, missing, mixed };
}
