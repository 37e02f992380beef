// Whether a table's hash collides on the keys of a case, judged against the textbook, or the same table on uniform keys.

import { isMeasured, NO_HASH, tableLabel, workKey } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { median } from '../statistics/estimate.ts';

/** Noise, and keys that merely lie differently in the caches, stay well below this ratio. */
const MUCH_WORSE = 2;
/** Times that are closer than this ratio show no effect of the keys. */
const NO_WORSE = 1.25;
/** One round on uniform keys may have been lucky, and so may one seed. */
const MIN_SAMPLES = 2;

export interface Collision {
  item: MeasuredCase;
  unit: 'ns' | 'probes';
  own: number;
  /** What the same table took on uniform keys, where that was measured. */
  uniform?: number;
  /** The textbook's probes, where the table is judged against those. */
  expected?: number;
  /** True when the case is on other keys, and uniform ones were measured and fare about as badly, so that the keys are not to blame. */
  isOnAnyKeys: boolean;
}

/** The same case on uniform keys, if the run has it. */
function onUniformKeys({ cases }: Result, item: MeasuredCase): MeasuredCase | undefined {
  return cases
    .filter(isMeasured)
    .filter((other) => other.keys === 'uniform' && other.workload === item.workload && other.table === item.table)
    .find((other) => other.hash === item.hash && workKey(other) === workKey({ ...item, keys: 'uniform' }));
}

/** The median of the rounds on uniform keys, or of two rounds the slower. Undefined if they are too few. */
function uniformTime(result: Result, item: MeasuredCase): number | undefined {
  const rounds = [item.controls?.uniform, onUniformKeys(result, item)?.rounds].find(
    (each = []) => each.length >= MIN_SAMPLES,
  );
  return rounds?.toSorted((left, right) => left - right)[rounds.length >> 1];
}

/** Longer strings slow every table, so a table is held only to the least that another one was slowed. */
function excusedSlowdown(result: Result, item: MeasuredCase): number {
  if (item.keyType !== 'string') return 1;
  const others = result.cases
    .filter(isMeasured)
    .filter((other) => tableLabel(other) !== tableLabel(item) && workKey(other) === workKey(item));
  return Math.max(1, Math.min(...others.map((other) => other.nsPerOp.median / (uniformTime(result, other) ?? 0))));
}

/** One unlucky seed among several is not a hash that collides. */
const typicalProbes = ({ probes }: MeasuredCase): number | undefined =>
  probes?.byDraw?.length ? median(probes.byDraw) : probes?.mean;

/** Uniform keys have only the textbook to be judged by. They seldom collide but by bad luck, so every seed must show it. */
function findUniformCollision(item: MeasuredCase): Collision | undefined {
  const { expected, byDraw = [] } = item.probes ?? {};
  if (!expected || byDraw.length < MIN_SAMPLES || Math.min(...byDraw) < MUCH_WORSE * expected) return undefined;
  return { item, unit: 'probes', own: median(byDraw), expected, isOnAnyKeys: false };
}

export function findCollision(result: Result, item: MeasuredCase): Collision | undefined {
  if (item.hash === NO_HASH) return undefined;
  if (item.keys === 'uniform') return findUniformCollision(item);
  const { probes, nsPerOp, rounds } = item;
  const uniformNs = uniformTime(result, item);
  const other = onUniformKeys(result, item);
  const own = typicalProbes(item);
  const uniform = other && typicalProbes(other);
  const expected = probes?.expected ?? undefined;
  const healthy = expected ?? uniform;
  if (own && healthy) {
    if (own < MUCH_WORSE * healthy) return undefined;
    const isOnAnyKeys = uniform
      ? own < MUCH_WORSE * uniform && uniform >= MUCH_WORSE * healthy
      : nsPerOp.median < NO_WORSE * (uniformNs ?? 0);
    // A table that was counted under one seed, and timed under others, is judged by its time.
    const isSampled = item.isOneDraw || (probes?.byDraw?.length ?? MIN_SAMPLES) >= MIN_SAMPLES;
    if (isSampled) return { item, unit: 'probes', own, uniform, expected, isOnAnyKeys };
  }
  if (!uniformNs || rounds.length <= MIN_SAMPLES) return undefined;
  const isSlow = nsPerOp.low >= MUCH_WORSE * excusedSlowdown(result, item) * uniformNs;
  return isSlow ? { item, unit: 'ns', own: nsPerOp.median, uniform: uniformNs, isOnAnyKeys: false } : undefined;
}
