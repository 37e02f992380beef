import { at, groupBy, range, sumOf } from '../collections.ts';
import { named } from '../names.ts';
import { STUDIES } from '../studies/registry.ts';
import { roundSeconds } from './cost.ts';
import { heatKey } from './heats.ts';
import { type Plan, planDigest } from './plan.ts';
import { PROFILES } from './profiles.ts';
import type { Shard } from './values.ts';

/**
 * Shard K of N. Whole heats are dealt out, the costliest first, each to the lightest shard. Costs come
 * from the cases alone, feasible here or not, so a machine without a compiler cuts the plan alike.
 */
export function shardOf(plan: Plan, { index, count }: Shard): Plan {
  const { caseMs } = PROFILES[plan.profile];
  const heats = [...groupBy(plan.cases, (planned) => heatKey(planned.case))].map(([key, cases]) => ({
    key,
    seconds: plan.rounds * sumOf(cases, (planned) => roundSeconds(planned.case, caseMs)),
  }));
  const studies = plan.studies.map((key) => ({ key, seconds: named('study', key, STUDIES).seconds }));
  const shards = range(count).map(() => ({ seconds: 0, keys: new Set<string>() }));
  for (const { key, seconds } of [...heats, ...studies].sort((left, right) => right.seconds - left.seconds)) {
    const lightest = shards.reduce((best, shard) => (shard.seconds < best.seconds ? shard : best));
    lightest.seconds += seconds;
    lightest.keys.add(key);
  }
  const { keys } = at(shards, index - 1);
  return {
    ...plan,
    cases: plan.cases.filter((planned) => keys.has(heatKey(planned.case))),
    studies: plan.studies.filter((study) => keys.has(study)),
    shard: { index, count, plan: planDigest(plan) },
  };
}
