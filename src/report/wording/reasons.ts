// The words for why a table won, and for what its win leaves out.

import type { Collision } from '../../analysis/model/collisions.ts';
import type { ControlFault, Part } from '../../analysis/model/parts.ts';
import type { Cause, Count, CountName, Doubt } from '../../analysis/model/reasons.ts';
import { isDecided } from '../../analysis/statistics/verdict.ts';
import type { Caveat } from '../../analysis/summary/caveats.ts';
import { isJavaScript } from '../../analysis/summary/subject.ts';
import type { Win } from '../../analysis/summary/wins.ts';
import { splitIntoGroups, unique } from '../../common/collections.ts';
import { formatNumber, formatRatio, plural } from '../../common/units.ts';
import { NO_HASH, OWN_HASH, tableLabel } from '../../results/cases.ts';
import type { Result } from '../../results/schema.ts';
import { capitalised, list, operationOf, roughly, sentences } from './words.ts';

const COUNTS: Record<CountName, [verb: string, singular: string, plural: string]> = {
  instructions: ['runs', 'instruction', 'instructions'],
  probes: ['makes', 'probe', 'probes'],
  mispredicts: ['mispredicts', 'branch', 'branches'],
  lines: ['touches', 'cache line', 'cache lines'],
  l2Misses: ['has', 'L2 miss', 'L2 misses'],
  l1Misses: ['has', 'L1 miss', 'L1 misses'],
  bytes: ['takes', 'byte an entry', 'bytes an entry'],
};
const SPENDING: Record<Part, [verb: string, onWhat: string]> = {
  work: ['spends', 'computing'],
  branches: ['loses', 'to mispredictions'],
  memory: ['waits', 'for memory'],
};
/** With fewer lines than this, nine operations in ten touch only one. */
const ONE_LINE = 1.1;

const formatEventCount = (value: number): string => (value >= 9.95 ? roughly(value) : String(Number(value.toFixed(2))));

/** What is wrong with a control, of the table that `owner` names: "linear's" or "its". */
export function describeFault(kind: ControlFault['kind'], owner: string): string {
  return {
    'not-learnt': `the branch predictor seems not to have learnt ${owner} predictable control`,
    'less-work': `${owner} small control has no room for its longest searches`,
    'beyond-l1': `${owner} small control does not fit in the L1 cache`,
  }[kind];
}

function describeDoubt(doubt: Doubt): string {
  if (doubt.kind === 'few-rounds')
    return `the controls ran in only ${plural(doubt.rounds, 'round')}, and --explain times them in every round.`;
  if (doubt.kind === 'no-part') return 'no one part of their times accounts for the difference.';
  const name = tableLabel(doubt.item);
  if (doubt.kind === 'twin') return `the controls of ${name}, which runs the same algorithm, do not bear one out.`;
  if (doubt.kind === 'collides') return `the hash of ${name} collides, so its time cannot be split into parts.`;
  if (doubt.kind !== 'misfit') return `${describeFault(doubt.kind, `${name}'s`)}.`;
  // A table that counts its probes would have shown a collision.
  const mayCollide = doubt.item.keys !== 'uniform' && doubt.item.hash !== NO_HASH && !doubt.item.probes;
  return sentences(
    `the controls of ${name} do not explain its time.`,
    mayCollide && 'If it is much faster with --keys uniform, its hash collides on these keys.',
  );
}

function describeCount({ name, values }: Count, subject: string, other: string): string {
  const [verb, singular, many] = COUNTS[name];
  const [own, others] = values.map(formatEventCount);
  const caveat = ['probes', 'lines', 'bytes'].includes(name) ? '' : ' (simulated)';
  return `${subject} ${verb} ${own === '0' ? 'no' : own} ${own === '1' ? singular : many} and ${other} ${others}${caveat}`;
}

/** Two times with as many digits as it takes to tell them apart. */
const tellApart = (times: readonly number[]): string[] =>
  times.map(unique(times.map(roughly)).length > 1 ? roughly : formatNumber);

/** The keys that a hash collides on. */
export function describeCollidingKeys({ item, isOnAnyKeys }: Collision): string {
  if (item.keys === 'uniform') return 'even on uniform keys';
  return `on these keys${isOnAnyKeys ? ', as on uniform ones' : ''}`;
}

/** A hash that collides in both tables does not say why one of them won, so their probes are given. */
function describeCollisions(cause: Cause & { kind: 'collision' }, isNamed: boolean): string {
  const { item, ofWinner } = cause;
  const loser = tableLabel(item);
  const where = describeCollidingKeys(cause);
  if (!ofWinner)
    return isNamed
      ? `${loser} is slower because its hash collides ${where}.`
      : `That is because the hash of ${loser} collides ${where}.`;
  const winner = tableLabel(ofWinner.item);
  const own = ofWinner.item.probes?.mean;
  const others = item.probes?.mean;
  const probes = own && others && `: ${describeCount({ name: 'probes', values: [own, others] }, winner, loser)}`;
  return `The hash collides ${where} in both ${winner} and ${loser}${probes || ''}.`;
}

/** The winner is "it", unless `isNamed`. */
export function describeCause(cause: Cause, { winner, loser }: Pick<Win, 'winner' | 'loser'>, isNamed = false): string {
  const other = tableLabel(loser);
  const subject = isNamed ? tableLabel(winner) : 'It';
  if (cause.kind === 'collision') return describeCollisions(cause, isNamed);
  if (cause.kind === 'unknown')
    return cause.whyUnavailable
      ? `No reason was measured, since ${cause.whyUnavailable}.`
      : 'Add --explain to measure the reason.';
  if (cause.kind === 'doubt')
    return sentences(
      cause.count && `${describeCount(cause.count, subject, other)}.`,
      `${cause.count ? 'What that costs' : 'The reason'} is not known: ${describeDoubt(cause.doubt)}`,
    );
  const { part, by, count, isBound } = cause;
  const [verb, onWhat] = SPENDING[part];
  const [own, others] = tellApart(cause.ns);
  const time = `${verb} ${isBound[0] ? 'at most ' : ''}${own} ns ${onWhat} and ${other} ${verb} ${isBound[1] ? 'at least ' : ''}${others}.`;
  const remarks = sentences(
    cause.isIndirect && 'That also lets it overlap more of its waits for memory.',
    cause.inL1 &&
      `Whether that comes from more cache lines or from more work is not known: the lines were not counted, and ${other} is slower in L1 too (${tellApart(cause.inL1).toReversed().join(' ns against ')}).`,
    cause.isUnchecked && `Some of that may be mispredictions, since ${other} has no counts to check its control by.`,
  );
  if (!count) return sentences(by === 'model' ? `By the model ${isNamed ? subject : 'it'}` : subject, time, remarks);
  const isInOneLine = count.name === 'lines' && count.values[0] < ONE_LINE && (winner.probes?.mean ?? 0) > ONE_LINE;
  const evidence = isInOneLine
    ? `${isNamed ? `${subject}'s` : 'Its'} probes mostly stay in one cache line`
    : describeCount(count, subject, other);
  return sentences(`${evidence}, so ${by === 'model' ? 'by the model ' : ''}it ${time}`, remarks);
}

function collisionRemedy(item: Collision['item'], result: Result): string {
  if (item.hash !== OWN_HASH) return `Try --hash ${item.hash === 'mix' ? 'tabulation' : 'mix'}.`;
  const advice = 'Give it a hash that mixes every bit of the key';
  if (isJavaScript(result, item)) return `${advice}.`;
  return `${advice}; --same-hash times a C++ or Rust map with one, and --hash ./file.h a C++ map with yours.`;
}

/** The evidence, and what to try. */
export function describeCollision(collision: Collision, result: Result): string {
  const { item, unit, own, uniform, expected, isOnAnyKeys } = collision;
  return sentences(
    `${capitalised(operationOf(item))} takes ${formatNumber(own)} ${unit} on them${uniform ? `, and ${formatNumber(uniform)} on uniform keys` : ''}.`,
    expected !== undefined && `The textbook predicts ${formatNumber(expected)} for an ideal hash.`,
    isOnAnyKeys && 'Uniform keys fare about as badly, so the keys are not to blame.',
    collisionRemedy(item, result),
  );
}

function describeLater({ winner, ratio }: Win): string {
  if (isDecided(ratio)) return `${tableLabel(winner)} is ${formatRatio(ratio.ratio)}x faster in ${winner.workload}`;
  return `${ratio.verdict === 'same' ? 'the two take the same time' : 'neither is shown to be faster'} in ${winner.workload}`;
}

function describeCaveat(caveat: Caveat): string {
  if (caveat.kind === 'deferred') {
    const { later, paidIn } = caveat;
    return `This leaves out what deletes cost later, as tombstones do: ${later.length > 0 ? list(later.map(describeLater)) : `--workload ${paidIn.join(',')} counts that`}.`;
  }
  return caveat.kind === 'batches'
    ? `${tableLabel(caveat.item)} takes its keys in batches, so a program with one key at a time may see less of its speed.`
    : `The time of ${tableLabel(caveat.item)} leaves out the call from JavaScript; js-tuned shows what a Node program can get.`;
}

/** The first of each kind. */
export const describeCaveats = (caveats: readonly Caveat[]): string =>
  sentences(...splitIntoGroups(caveats, ({ kind }) => kind).map(([first]) => describeCaveat(first)));
