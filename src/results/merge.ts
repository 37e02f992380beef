import { at, groupBy, range, sumOf, unique } from '../common/collections.ts';
import { InputError } from '../common/errors.ts';
import { namesOf } from './axes.ts';
import { isMeasured, workKey } from './cases.ts';
import { changedKeyFiles, hardwareChanges, softwareChanges } from './environment.ts';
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

/** Joins the shards of one plan. With some missing, the result is marked incomplete. */
export function mergeShards(shards: readonly NamedResult[]): { result: Result; missing: string[] } {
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
  const mixed = all((result) => softwareChanges(first, result)).map(
    (change) => `The shards ran different software (${change}). Install the same on every node.`,
  );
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
    kernels: Object.fromEntries(all(({ kernels }) => Object.entries(kernels))),
    ...Object.fromEntries(namesOf(studyFields).map((list) => [list, all<unknown>((each) => each[list])])),
  };
  return { result, missing };
}
