// The words for why a table won, and for what its win leaves out.

import type { Collision } from '../../analysis/model/collisions.ts';
import type { Part } from '../../analysis/model/parts.ts';
import type { Cause, CountName } from '../../analysis/model/reasons.ts';
import { isDecided } from '../../analysis/statistics/verdict.ts';
import type { Caveat } from '../../analysis/summary/caveats.ts';
import { isJavaScript } from '../../analysis/summary/subject.ts';
import type { Win } from '../../analysis/summary/wins.ts';
import { splitIntoGroups } from '../../common/collections.ts';
import { formatNumber, formatRatio } from '../../common/units.ts';
import { OWN_HASH, tableLabel } from '../../results/cases.ts';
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

export function describeCause(cause: Cause, { winner, loser }: Win): string {
  const other = tableLabel(loser);
  if (cause.kind === 'collision') return `That is because the hash of ${other} collides on these keys.`;
  if (cause.kind === 'unknown')
    return cause.whyUnavailable
      ? `No reason was measured, since ${cause.whyUnavailable}.`
      : 'Add --explain to measure the reason.';
  if (cause.kind === 'misfit')
    return sentences(
      `The reason is not known: the controls of ${tableLabel(cause.item)} do not explain its time.`,
      cause.item.keys !== 'uniform' && 'If it is much faster with --keys uniform, its hash collides on these keys.',
    );
  const [verb, onWhat] = SPENDING[cause.part];
  const time = `${cause.by === 'model' ? 'by the model ' : ''}it ${verb} ${roughly(cause.ns[0])} ns ${onWhat} and ${other} ${verb} ${roughly(cause.ns[1])}.`;
  const overlap = cause.isIndirect && 'That also lets it overlap more of its waits for memory.';
  if (!cause.count) return sentences(capitalised(time), overlap);
  const { name, values } = cause.count;
  const [countVerb, singular, plural] = COUNTS[name];
  const noun = formatEventCount(values[0]) === '1' ? singular : plural;
  const isInOneLine = name === 'lines' && values[0] < ONE_LINE && (winner.probes?.mean ?? 0) > ONE_LINE;
  const caveat = ['probes', 'lines', 'bytes'].includes(name) ? '' : ' (simulated)';
  const evidence = isInOneLine
    ? 'Its probes mostly stay in one cache line'
    : `It ${countVerb} ${formatEventCount(values[0])} ${noun} and ${other} ${formatEventCount(values[1])}${caveat}`;
  return sentences(`${evidence}, so ${time}`, overlap);
}

function collisionRemedy(item: Collision['item'], result: Result): string {
  if (item.hash !== OWN_HASH) return `Try --hash ${item.hash === 'mix' ? 'tabulation' : 'mix'}.`;
  const advice = 'Give it a hash that mixes every bit of the key';
  if (isJavaScript(result, item)) return `${advice}.`;
  return `${advice}; --same-hash times a C++ or Rust map with one, and --hash ./file.h a C++ map with yours.`;
}

/** The evidence, and what to try. */
export function describeCollision({ item, unit, own, uniform }: Collision, result: Result): string {
  const remedy = collisionRemedy(item, result);
  return `${capitalised(operationOf(item))} takes ${formatNumber(own)} ${unit} on them, and ${formatNumber(uniform)} on uniform keys. ${remedy}`;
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
