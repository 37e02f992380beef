// How the machines of several results differ, and what that does to the tables, in sentences.

import { at, groupBy, sumOf, unique } from '../../common/collections.ts';
import { formatRatio, plural } from '../../common/units.ts';
import { tableLabel } from '../../results/cases.ts';
import { describeHardware, hardwareChanges, softwareChanges, workloadChanges } from '../../results/environment.ts';
import type { Result } from '../../results/schema.ts';
import { explanationsOf } from '../model/explanations.ts';
import { PARTS, type Part } from '../model/parts.ts';
import { inverse } from '../statistics/comparisons.ts';
import { percent } from '../statistics/verdict.ts';
import { describeInterval, describeKeys, list, PART_NAMES } from '../wording/words.ts';
import { levelEnds, levelOf, timesApart, withCorrectedLevels } from './cache-levels.ts';
import { type HardwareRow, hardwareRows, isSameKind, partlyHeld } from './hardware-rows.ts';
import { commonCases, type Pair, type SpeedRatio, speedRatio } from './speed-ratio.ts';
import { describeLeaders, winnersOf } from './winners.ts';

const SAME_SPEED = 1.05;

export interface Side {
  /** A letter. */
  name: string;
  /** The result's folder and host. */
  label: string;
  result: Result;
}

export const withCorrectedMachine = (result: Result): Result => ({
  ...result,
  machine: withCorrectedLevels(result.machine),
});

/** The ratio that a reader is given: how many times faster, or how many times slower. */
const aboveOne = (speed: SpeedRatio): SpeedRatio =>
  speed.ratio < 1 ? inverse({ ...speed, verdict: 'inconclusive', reason: null }) : speed;

/** "1.86x faster" */
function describeSpeed(speed: SpeedRatio): string {
  const { ratio, low } = aboveOne(speed);
  if (ratio < SAME_SPEED) return 'about as fast';
  return `${low !== null && low <= 1 ? 'perhaps ' : ''}${formatRatio(ratio)}x ${speed.ratio < 1 ? 'faster' : 'slower'}`;
}

/** "1.86x faster (1.79 to 1.93)" */
export function describeSpeedOf(pairs: readonly Pair[]): string {
  const speed = speedRatio(pairs);
  return `${describeSpeed(speed)}${speed.low ? ` (${describeInterval(aboveOne(speed))})` : ''}`;
}

/** The part of the time that accounts for most of a difference, over the cases that are explained in the same way on both machines. */
function causeOf(pairs: readonly Pair[], base: Result, next: Result): string {
  const fitting = pairs.flatMap(([before, after]) => {
    const [old, own] = [explanationsOf(base).get(before), explanationsOf(next).get(after)];
    return old?.fits && own?.fits && old.by === own.by ? [{ old, own }] : [];
  });
  const change = (part: Part): number =>
    sumOf(fitting, ({ old, own }) => (own.parts[part] - old.parts[part]) / old.modelNs);
  const total = sumOf(PARTS, change);
  const ratio = speedRatio(pairs).ratio;
  if (2 * fitting.length < pairs.length || timesApart(ratio, 1) < SAME_SPEED || total < 0 !== ratio < 1) return '';
  const part = at(
    PARTS.toSorted((left, right) => change(right) / total - change(left) / total),
    0,
  );
  const isMeasured = fitting.every(({ old, own }) => old.by === 'controls' && own.by === 'controls');
  return `; ${isMeasured ? '' : 'by the model, '}${change(part) / total >= 1 ? 'all' : percent(change(part) / total)} of that is ${PART_NAMES[part]}`;
}

/** The cases by where their tables fit on a machine, from L1 outwards. */
function byPlace(pairs: readonly Pair[], { name, result: { machine } }: Side): [place: string, pairs: Pair[]][] {
  const groups = groupBy(pairs, ([{ bytes }]) => bytes && levelOf(machine, bytes));
  return levelEnds(machine).flatMap(({ name: level }): [string, Pair[]][] => {
    const own = groups.get(level);
    const [cache, orMemory] = level.split(' or ');
    const place = orMemory
      ? `that fit in ${name}'s ${cache} but not in the part that its core got`
      : `that fit in ${name}'s ${cache}`;
    return own ? [[level === 'memory' ? `beyond ${name}'s caches` : place, own]] : [];
  });
}

function speedSentences(first: Side, other: Side): string[] {
  const pairs = commonCases(first.result, other.result);
  if (pairs.length === 0)
    return [`${first.name} and ${other.name} timed no case in common. Run the same suites on both.`];
  const speed = speedRatio(pairs);
  const overall = `Over the ${plural(pairs.length, 'case')} that both timed, ${other.name} is ${describeSpeed(speed)}`;
  const interval = speed.low
    ? `The ratio's 95% interval is ${describeInterval(aboveOne(speed))}.`
    : 'The runs have too few rounds for an interval.';
  const changes = [softwareChanges, workloadChanges].flatMap((changesOf) => changesOf(first.result, other.result));
  const others = list(changes, 'conjunction', 4);
  if (isSameKind(first.result.machine, other.result.machine))
    return [
      changes.length > 0
        ? `${overall}. ${interval} That is not hardware: it is the noise between runs, or what else changed (${others}).`
        : `${overall}. ${interval} Any difference is the noise between runs, from neighbours or clocks, and not hardware.`,
    ];
  const places = byPlace(pairs, first);
  return [
    `${overall}${causeOf(pairs, first.result, other.result)}. ${interval}`,
    ...(places.length > 1 ? places : []).map(
      ([place, own]) =>
        `On tables ${place}, ${other.name} is ${describeSpeedOf(own)}${causeOf(own, first.result, other.result)}.`,
    ),
    ...(changes.length > 0 ? [`The two runs differ in more than their hardware (${others}).`] : []),
  ];
}

function hardwareSentences(first: Side, other: Side): string {
  const [base, own] = [first.result.machine, other.result.machine];
  if (isSameKind(base, own))
    return `${first.name} and ${other.name} are the same kind of machine (${describeHardware(base)}). Their measured figures differ only by noise, and by what the neighbours left of the shared cache.`;
  const rows = hardwareRows([base, own]);
  const differs = ({ ratios }: HardwareRow): boolean => Boolean(ratios[1]?.differs);
  const described = (some: HardwareRow[]): string =>
    list(
      some.map(
        ({ name, texts }) =>
          `${name.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase())} (${texts[1]} against ${texts[0]})`,
      ),
      'conjunction',
      12,
    );
  const reported = rows.filter(({ size, ratios }) => size?.basis === 'reported' && ratios[1]);
  const equal = reported.filter((row) => !differs(row)).map(({ size }) => `L${size?.level}`);
  const partial = unique([base, own].flatMap(partlyHeld));
  const shares = rows.filter(
    ({ size, ratios }) => size?.basis === 'measured' && ratios[1] && partial.includes(size.level),
  );
  const measured = rows.filter((row) => differs(row) && !shares.includes(row) && !reported.includes(row));
  const kind = `${other.name} is another kind of machine than ${first.name} (${hardwareChanges(base, own).join('; ') || 'unknown processors'}).`;
  return [
    reported.some(differs)
      ? `As reported, ${other.name} differs from ${first.name} in ${described(reported.filter(differs))}.`
      : kind,
    equal.length > 0 && `Both report the same size of ${list(equal)}.`,
    ...shares.map(
      ({ size, texts }) =>
        `L${size?.level} is shared, and one core got ${texts[1]} of it on ${other.name} and ${texts[0]} on ${first.name}.`,
    ),
    measured.length > 0
      ? `As measured, ${other.name} differs in ${described(measured)}.`
      : 'No other measured figure differs beyond the noise.',
  ]
    .filter(Boolean)
    .join(' ');
}

function winnerSentences(sides: readonly Side[]): string[] {
  const { changed, agreed, undecided } = winnersOf(sides.map(({ result }) => result));
  const total = changed.length + agreed.length + undecided.length;
  if (total === 0) return [];
  if (undecided.length === total)
    return ['In no group did every run tell its tables apart, so the winners cannot be compared.'];
  const outright = agreed.flatMap((rankings) => {
    const names = unique(rankings.map(({ winner }) => winner && tableLabel(winner)));
    return names.length === 1 && names[0] ? [names[0]] : [];
  });
  const wins = [...groupBy(outright, String)]
    .sort(([, left], [, right]) => right.length - left.length)
    .map(([name, same]) => `${name} wins ${same.length}`);
  return [
    [
      `The winner changes in ${changed.length} of ${plural(total, 'group')}, and the machines agree in ${agreed.length}`,
      undecided.length > 0 ? `; in the other ${undecided.length}, a run shows no winner.` : '.',
      wins.length > 0 ? ` Of the groups with one clear winner everywhere, ${list(wins, 'conjunction', 8)}.` : '',
    ].join(''),
    ...changed.slice(0, 3).map((rankings) => {
      const { work } = at(rankings, 0);
      const leaders = rankings.map((ranking, index) => `${describeLeaders(ranking)} on ${at(sides, index).name}`);
      return `For ${work.workload} with ${describeKeys(work)}, the fastest is ${leaders.join(', and ')}.`;
    }),
  ];
}

export function machineFindings(sides: readonly Side[]): string[] {
  const first = at(sides, 0);
  return [
    ...sides.slice(1).flatMap((other) => [hardwareSentences(first, other), ...speedSentences(first, other)]),
    ...winnerSentences(sides),
  ];
}

export function sidesOf(results: readonly Result[], folders: readonly string[] = []): Side[] {
  return results.map((result, index) => {
    const { host, cpu } = result.machine;
    const name = String.fromCharCode(65 + index);
    return {
      name,
      result: withCorrectedMachine(result),
      label: `${name}: ${unique([folders[index], host].filter(Boolean)).join(' on ') || cpu || 'an unknown machine'}`,
    };
  });
}

/** "A: laptop (AMD EPYC, family 23, model 49, 2 CPUs, 23.5 GiB)". A virtual machine often hides all but the model's number. */
export function describeSide({ label, result: { machine } }: Side): string {
  const cpu = [machine.cpu, machine.cpuModel].filter(Boolean).join(', ') || null;
  return `${label} (${describeHardware({ ...machine, cpu })})`;
}
