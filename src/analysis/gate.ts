// What the gate's three commands share: their rules, and how a case's time and counts make one verdict.

import { unique } from '../common/collections.ts';
import { plural } from '../common/units.ts';
import type { Change, GateSummary, Metric } from '../results/schema.ts';
import type { CountChanges } from './counts.ts';
import { CAUTIOUS_NOISE } from './nights.ts';
import type { Judgement } from './verdict.ts';
import { DEFAULT_THRESHOLD, joinReasons, percent } from './verdict.ts';

export const PAIR_METRICS: readonly Metric[] = ['time'];
export const NIGHT_METRICS: readonly Metric[] = ['time', 'probes', 'lines', 'bytes'];

const NO_INSTRUCTIONS = 'instructions were not counted on both sides, which takes native tables and --simulate';

/** The rules that these flags or this config ask for. */
export function rulesOf({ threshold, gateOn, strict, force }: Partial<Rules>): Rules {
  return { threshold: threshold ?? DEFAULT_THRESHOLD, instructionThreshold: threshold, gateOn, strict, force };
}

export interface Rules {
  threshold: number;
  /** What can be a regression. By default PAIR_METRICS or NIGHT_METRICS. */
  gateOn?: readonly Metric[];
  /** The threshold, where the user named it. */
  instructionThreshold?: number;
  strict?: boolean;
  force?: boolean;
}

/** `rounds` are those of a second measurement, where one decided. */
export type TimeVerdict = Judgement & Pick<Change, 'basis'> & { rounds?: number[] };

export interface Evidence {
  id: string;
  time: TimeVerdict;
  counts?: CountChanges;
}

/** What is known of each case. `run` and `ab` improve on the times by measuring again. */
export interface Findings {
  evidence: Evidence[];
  comparison: GateSummary;
}

export interface Verdicts {
  changes: Change[];
  comparison: GateSummary;
}

export function incomparable(id: string, reason: string): Evidence {
  return { id, time: { ratio: null, low: null, high: null, verdict: 'incomparable', reason, basis: null } };
}

export function verdictsOf({ evidence, comparison }: Findings): Verdicts {
  const uncounted = comparison.gateOn.includes('instructions')
    ? evidence.filter(({ counts }) => counts && !counts.hasInstructions)
    : [];
  const changes = evidence.map(({ id, time, counts }): Change => {
    if (String(comparison.gateOn) === 'instructions' && counts && !counts.hasInstructions)
      return { id, ...incomparable(id, NO_INSTRUCTIONS).time, metric: 'instructions' };
    const metric = counts?.worse.find((each) => comparison.gateOn.includes(each));
    const isUndecided = time.verdict === 'inconclusive';
    return metric
      ? {
          id,
          ...time,
          verdict: 'slower',
          metric,
          reason: joinReasons(counts?.words, !isUndecided && time.reason),
          counts: counts?.moved,
        }
      : { id, ...time, metric: 'time', reason: joinReasons(time.reason, counts?.words), counts: counts?.moved };
  });
  const notes = uncounted.length > 0 ? [`In ${plural(uncounted.length, 'case')} ${NO_INSTRUCTIONS}.`] : [];
  return { changes, comparison: { ...comparison, notes: [...comparison.notes, ...notes] } };
}

/** The changes that make the gate fail. */
export function regressions({ changes, comparison: { gateOn, strict } }: Verdicts): Change[] {
  return changes.filter(
    ({ verdict, metric }) =>
      (verdict === 'incomparable' && strict) ||
      (gateOn.includes(metric) && (verdict === 'slower' || (verdict === 'inconclusive' && strict))),
  );
}

/** Worst news first. */
export function byGravity(changes: readonly Change[]): Change[] {
  const order = ['slower', 'incomparable', 'inconclusive', 'faster', 'same'];
  const size = ({ ratio, counts = [] }: Change): number =>
    Math.max(ratio ?? 0, ...counts.map(({ before, after }) => after / before));
  return changes.toSorted(
    (left, right) => order.indexOf(left.verdict) - order.indexOf(right.verdict) || size(right) - size(left),
  );
}

/** How the verdicts were reached, and what the gate let through or stopped on account of its flags. */
export function gateNotes({ changes, comparison }: { changes: readonly Change[]; comparison: GateSummary }): string[] {
  const { gateOn, strict, threshold } = comparison;
  const count = (basis: Change['basis']): number => changes.filter((change) => change.basis === basis).length;
  const risen = changes.flatMap(({ counts = [] }) =>
    counts.filter(({ before, after }) => after > before * (1 + threshold)),
  );
  const ungated = unique([
    ...changes.flatMap(({ verdict, metric }) => (verdict === 'slower' ? metric : [])),
    ...risen.map(({ name }) => (name === 'peakBytes' ? 'bytes' : name)),
  ]).filter((metric) => !gateOn.includes(metric as Metric));
  return [
    count('paired') > 0 && `${plural(count('paired'), 'case')} paired: both tables took turns in this run.`,
    count('stored') > 0 &&
      `${plural(count('stored'), 'case')} against stored nights, each one observation; without a history, nights are taken to differ by ${percent(CAUTIOUS_NOISE)}.`,
    ungated.length > 0 &&
      `A rise in ${ungated.join(' and ')} does not fail this gate; --gate-on ${[...gateOn, ...ungated].join(',')} would.`,
    strict && 'Under --strict, inconclusive and incomparable cases fail too.',
  ].filter((note) => typeof note === 'string');
}
