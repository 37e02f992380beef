import { at, groupBy, range, sumOf } from '../common/collections.ts';
import { named } from '../common/names.ts';
import type { Shard } from '../common/values.ts';
import { PROFILES } from '../config/profiles.ts';
import { STUDIES } from '../workloads/studies/registry.ts';
import { roundSeconds } from './cost.ts';
import { familyKey } from './groups.ts';
import { type Plan, planDigest } from './plan.ts';

/**
 * Shard K of N. Whole groups are dealt out, the costliest first, each to the lightest shard. Costs come
 * from the cases alone, feasible here or not, so a machine without a compiler cuts the plan alike.
 */
export function selectShard(plan: Plan, { index, count }: Shard): Plan {
  const { caseMs, rounds } = PROFILES[plan.profile];
  const groups = [...groupBy(plan.cases, (planned) => familyKey(planned.case, plan.varied))].map(([key, cases]) => ({
    key,
    seconds: (plan.options.rounds ?? rounds) * sumOf(cases, (planned) => roundSeconds(planned.case, caseMs)),
  }));
  const studies = plan.studies.map((key) => ({ key, seconds: named('study', key, STUDIES).seconds }));
  const shards = range(count).map(() => ({ seconds: 0, keys: new Set<string>() }));
  for (const { key, seconds } of [...groups, ...studies].sort((left, right) => right.seconds - left.seconds)) {
    const lightest = shards.reduce((best, shard) => (shard.seconds < best.seconds ? shard : best));
    lightest.seconds += seconds;
    lightest.keys.add(key);
  }
  const { keys } = at(shards, index - 1);
  return {
    ...plan,
    cases: plan.cases.filter((planned) => keys.has(familyKey(planned.case, plan.varied))),
    studies: plan.studies.filter((study) => keys.has(study)),
    shard: { index, count, plan: planDigest(plan) },
  };
}
