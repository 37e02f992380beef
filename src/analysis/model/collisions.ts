// Whether a table's hash collides on the keys of a case, judged against the same table on uniform keys.

import { isMeasured, NO_HASH, tableLabel, workKey } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { median } from '../statistics/estimate.ts';

/** Noise, and keys that merely lie differently in the caches, stay well below this ratio. */
const MUCH_WORSE = 2;

export interface Collision {
  item: MeasuredCase;
  unit: 'ns' | 'probes';
  own: number;
  uniform: number;
}

/** The same case on uniform keys, if the run has it. */
function onUniformKeys({ cases }: Result, item: MeasuredCase): MeasuredCase | undefined {
  return cases
    .filter(isMeasured)
    .filter((other) => other.keys === 'uniform' && other.workload === item.workload && other.table === item.table)
    .find((other) => other.hash === item.hash && workKey(other) === workKey({ ...item, keys: 'uniform' }));
}

function uniformTime(result: Result, item: MeasuredCase): number | undefined {
  const uniform = item.controls?.uniform ?? [];
  return uniform.length > 0 ? median(uniform) : onUniformKeys(result, item)?.nsPerOp.median;
}

/** Longer strings slow every table, so a table is held only to the least that another one was slowed. */
function excusedSlowdown(result: Result, item: MeasuredCase): number {
  if (item.keyType !== 'string') return 1;
  const others = result.cases
    .filter(isMeasured)
    .filter((other) => tableLabel(other) !== tableLabel(item) && workKey(other) === workKey(item));
  return Math.max(1, Math.min(...others.map((other) => other.nsPerOp.median / (uniformTime(result, other) ?? 0))));
}

export function findCollision(result: Result, item: MeasuredCase): Collision | undefined {
  if (item.keys === 'uniform' || item.hash === NO_HASH) return undefined;
  const { probes, nsPerOp } = item;
  const uniformProbes = probes && (probes.expected ?? onUniformKeys(result, item)?.probes?.mean);
  if (probes && uniformProbes) {
    // One unlucky seed among several is not a hash that collides.
    const own = probes.byDraw?.length ? median(probes.byDraw) : probes.mean;
    return own >= MUCH_WORSE * uniformProbes ? { item, unit: 'probes', own, uniform: uniformProbes } : undefined;
  }
  const uniform = uniformTime(result, item);
  const isSlow = uniform && nsPerOp.median >= MUCH_WORSE * excusedSlowdown(result, item) * uniform;
  return isSlow ? { item, unit: 'ns', own: nsPerOp.median, uniform } : undefined;
}
