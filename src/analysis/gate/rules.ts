// What the user asked of the gate.

import { type GateMetric, type GateSummary, METRICS } from '../../results/gate-schema.ts';
import { leftOutOf } from '../../results/key-file-text.ts';
import type { CaseResult } from '../../results/schema.ts';
import { DEFAULT_THRESHOLD } from '../statistics/verdict.ts';

/** The gate's flags and config fields, as they were given. */
export interface Rules {
  threshold?: number;
  thresholds?: readonly { cases: string; threshold: number }[];
  gateOn?: readonly GateMetric[];
  strict?: boolean;
  force?: boolean;
}

export const PAIR_METRICS: readonly GateMetric[] = ['time'];
export const STORED_RUN_METRICS: readonly GateMetric[] = ['time', 'probes', 'lines', 'bytes'];

/** Instructions are counted without noise, so they can be held to a tenth of the default threshold. */
const INSTRUCTION_THRESHOLD = DEFAULT_THRESHOLD / 10;

/** `ab` adds "(base)" and "(new)" to two tables of one name, and `bisect` adds a commit. */
export const withoutSide = (text: string): string => text.replace(/(?: \((?:base|new)\)|@[0-9a-f]{12})(?=\/|$)/, '');

function matchesPattern(pattern: string, id: string): boolean {
  const parts = pattern.split(/\*+/).map((part) => part.replaceAll(/[^\w]/g, '\\$&'));
  const whole = new RegExp(`^${parts.join('.*')}$`, 's');
  return whole.test(id) || whole.test(withoutSide(id));
}

export function findThreshold({ threshold, thresholds = [] }: Rules, id: string, metric: GateMetric = 'time'): number {
  const defaultThreshold = metric === 'instructions' ? INSTRUCTION_THRESHOLD : DEFAULT_THRESHOLD;
  return thresholds.find(({ cases }) => matchesPattern(cases, id))?.threshold ?? threshold ?? defaultThreshold;
}

/** Returns the rules in the form that a result stores, with a note on each entry of `thresholds`. */
export function recorded(
  rules: Rules,
  defaultMetrics: readonly GateMetric[],
  judged: readonly Pick<CaseResult, 'id' | 'leftOut'>[],
): Pick<GateSummary, 'threshold' | 'gateOn' | 'strict' | 'leftOut' | 'notes'> {
  const { threshold = DEFAULT_THRESHOLD, thresholds = [], gateOn = defaultMetrics, strict = false } = rules;
  const used = new Set(judged.map(({ id }) => thresholds.find(({ cases }) => matchesPattern(cases, id))));
  const notes = thresholds.map((entry) =>
    used.has(entry)
      ? `The threshold for "${entry.cases}" is ${Number((100 * entry.threshold).toPrecision(6))}%.`
      : `The entry "${entry.cases}" of thresholds decides no case; a pattern must match a whole id, and the first match wins.`,
  );
  const leftOut = leftOutOf(judged);
  const metrics = METRICS.filter((metric) => gateOn.includes(metric));
  return { threshold, gateOn: metrics, strict, ...(leftOut.length > 0 && { leftOut }), notes };
}
