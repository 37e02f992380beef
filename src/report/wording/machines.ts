// How the machines of several results differ, and what that does to the tables, in words.

import { findLevelName, timesApart } from '../../analysis/hardware/cache-levels.ts';
import { type HardwareRow, hardwareRows, partlyHeld } from '../../analysis/hardware/hardware-rows.ts';
import { isSameKind } from '../../analysis/hardware/kinds.ts';
import type { Side } from '../../analysis/hardware/machines.ts';
import { type CasePair, commonCases, type SpeedRatio, speedRatio } from '../../analysis/hardware/speed-ratio.ts';
import { compareWinners, isUndecided, type Standings } from '../../analysis/hardware/winners.ts';
import { explainCases } from '../../analysis/model/explanations.ts';
import { PARTS, type Part } from '../../analysis/model/parts.ts';
import { byMerit } from '../../analysis/summary/subject.ts';
import { at, groupBy, sumOf, unique } from '../../common/collections.ts';
import { formatRatio, plural } from '../../common/units.ts';
import { tableLabel } from '../../results/cases.ts';
import {
  changedKeyFiles,
  type Difference,
  describeHardware,
  hardwareChanges,
  softwareDifferences,
  workloadDifferences,
} from '../../results/environment.ts';
import {
  describeConditions,
  describeInterval,
  describeKeys,
  list,
  listAll,
  PART_NAMES,
  type Statement,
  sentences,
} from './words.ts';

const SAME_SPEED = 1.05;
/** Fewer cases than this are too few to say where a difference is largest. */
const MIN_CASES = 4;

export const INTERVAL_LIMIT =
  'An interval covers only the noise within each run. Neighbours and clock speeds can set two runs on one machine further apart than that.';

/** The ratio that a reader is given: how many times faster, or how many times slower. */
const aboveOne = ({ ratio, low, high }: SpeedRatio): SpeedRatio =>
  ratio < 1 ? { ratio: 1 / ratio, low: high && 1 / high, high: low && 1 / low } : { ratio, low, high };

/** "1.86x faster" */
function describeSpeed(speed: SpeedRatio): string {
  const { ratio, low } = aboveOne(speed);
  if (ratio < SAME_SPEED) return 'about as fast';
  return `${low !== null && low <= 1 ? 'perhaps ' : ''}${formatRatio(ratio)}x ${speed.ratio < 1 ? 'faster' : 'slower'}`;
}

/** "1.86x faster (1.79 to 1.93)" */
export function describeSpeedWithInterval(pairs: readonly CasePair[]): string {
  const speed = speedRatio(pairs);
  return `${describeSpeed(speed)}${speed.low ? ` (${describeInterval(aboveOne(speed))})` : ''}`;
}

/** The part of the time that accounts for most of a difference, over the cases that are explained in the same way on both machines. */
function describeMachineCause(pairs: readonly CasePair[], base: Side, next: Side): string {
  const fitting = pairs.flatMap(([before, after]) => {
    const old = explainCases(base.result).get(before);
    const own = explainCases(next.result).get(after);
    return old?.fits && own?.fits && old.by === own.by ? [{ old, own }] : [];
  });
  const change = (part: Part): number =>
    sumOf(fitting, ({ old, own }) => (own.parts[part] - old.parts[part]) / old.modelNs);
  const total = sumOf(PARTS, change);
  const ratio = speedRatio(pairs).ratio;
  if (2 * fitting.length < pairs.length || timesApart(ratio, 1) < SAME_SPEED || total < 0 !== ratio < 1) return '';
  const [part = 'work'] = byMerit(PARTS, (each) => [change(each) / total]);
  const isMeasured = fitting.every(({ old }) => old.by === 'controls');
  return `${isMeasured ? 'The' : 'By the model, the'} difference there is mainly ${PART_NAMES[part]}.`;
}

/** Two machines' common cases, by the level that holds their tables on each, the smallest tables first. */
export function byPlace(first: Side, other: Side): Map<string, CasePair[]> {
  const pairs = commonCases(first.result, other.result).filter(([{ bytes }]) => bytes);
  const places = groupBy(
    byMerit(pairs, ([{ bytes }]) => [-(bytes ?? 0)]),
    ([{ bytes }]) => {
      const here = findLevelName(first.result.machine, bytes ?? 0);
      const there = findLevelName(other.result.machine, bytes ?? 0);
      if (!here || !there) return '';
      return here === there ? `in ${here} on both` : `in ${here} on ${first.name} and in ${there} on ${other.name}`;
    },
  );
  places.delete('');
  return places;
}

function describeCaches(sides: readonly Side[]): Statement {
  const machines = sides.map(({ result }) => result.machine);
  const first = at(machines, 0);
  if (machines.every((machine) => isSameKind(first, machine)))
    return {
      headline: `${list(sides.map(({ name }) => name))} are the same kind of machine.`,
      scope: describeHardware(first),
    };
  const values = ({ texts }: HardwareRow): string =>
    listAll(sides.map(({ name }, index) => `${texts[index]} on ${name}`));
  const rows = hardwareRows(machines);
  const differing = rows.filter(({ ratios }) => ratios.some((each) => each?.differs));
  const partial = machines.flatMap(partlyHeld);
  const shared = rows.filter(({ size }) => size?.basis === 'measured' && partial.includes(size.level));
  const sizes = differing.filter((row) => row.size && !shared.includes(row));
  const levels = unique(sizes.map(({ size }) => `L${size?.level}`));
  const others = differing.filter(({ isLatency }) => isLatency);
  return {
    headline:
      levels.length > 0
        ? `The machines differ in the size of ${list(levels)}.`
        : 'No cache was found to differ in size.',
    detail: sentences(
      ...sizes.map(
        (row) => `L${row.size?.level} ${row.size?.basis === 'reported' ? 'is' : 'measures'} ${values(row)}.`,
      ),
      ...shared.map((row) => `Of the shared L${row.size?.level}, one core got ${values(row)}.`),
      ...others.map((row) => `${row.name} is ${values(row)}.`),
      levels.length === 0 &&
        `They differ in ${list(unique(machines.flatMap((machine) => hardwareChanges(first, machine))))}.`,
    ),
  };
}

/** What else differs between two runs, besides the hardware. */
export const otherChanges = (first: Side, other: Side): Difference[] => [
  ...softwareDifferences(first.result, other.result),
  ...workloadDifferences(first.result, other.result),
];

function describeSpeeds(first: Side, other: Side): Statement {
  const pairs = commonCases(first.result, other.result);
  const files = changedKeyFiles(first.result, other.result);
  if (pairs.length === 0 && files.length > 0)
    return {
      headline: `${first.name} and ${other.name} took other keys from ${list(files)}, so their times are not compared.`,
      detail: 'Give both the same file and flags.',
    };
  if (pairs.length === 0)
    return {
      headline: `${first.name} and ${other.name} timed no case in common.`,
      detail: 'Run the same suites on both.',
    };
  const speed = speedRatio(pairs);
  const overall = `${describeSpeed(speed)} ${aboveOne(speed).ratio < SAME_SPEED ? 'as' : 'than'} ${first.name}`;
  const change = otherChanges(first, other)[0]?.name;
  const scope = `the ${plural(pairs.length, 'case')} that both timed; ${speed.low ? `${describeInterval(aboveOne(speed))} from the noise within the runs, and another day can differ by more` : 'too few rounds for an interval'}`;
  if (isSameKind(first.result.machine, other.result.machine))
    return {
      headline: `The run on ${other.name} was ${overall}, and any difference is not hardware.`,
      detail: change && `The runs differ in other things, such as ${change}.`,
      scope,
    };
  const places = [...byPlace(first, other)].filter(([, own]) => own.length >= MIN_CASES);
  const [widest, ...narrower] = byMerit(places, ([, own]) => [aboveOne(speedRatio(own)).ratio]);
  const there = ([place, own]: [string, CasePair[]]): string =>
    `${describeSpeed(speedRatio(own))} where a table is ${place}`;
  const narrowest = narrower.at(-1);
  return {
    headline: `${other.name} is ${overall} overall${widest && narrowest ? `, and ${there(widest)}` : ''}.`,
    detail: sentences(
      widest &&
        narrowest &&
        sentences(describeMachineCause(widest[1], first, other), `${other.name} is ${there(narrowest)}.`),
      change && `The runs differ in more than hardware, such as ${change}.`,
    ),
    scope,
  };
}

/** The unbeaten tables among those that every run timed, and any faster one that some run lacks. */
export function describeLeaders({ ranking, outsider }: Standings[number]): string {
  const leaders = isUndecided(ranking) ? 'no winner' : list(ranking.leaders.map(tableLabel).sort(), 'disjunction');
  return outsider
    ? `${leaders} (${tableLabel(outsider.winner)}, which not every run timed, is ${formatRatio(outsider.ratio.ratio)}x faster)`
    : leaders;
}

function describeWinners(sides: readonly Side[]): Statement[] {
  const { changed, agreed, undecided } = compareWinners(sides.map(({ result }) => result));
  const compared = changed.length + agreed.length;
  if (compared + undecided.length === 0) return [];
  if (compared === 0)
    return [{ headline: 'The winners cannot be compared, since in no group did every run tell its tables apart.' }];
  const outsiders = [...changed, ...agreed]
    .flat()
    .flatMap(({ outsider }) => (outsider ? tableLabel(outsider.winner) : []));
  const examples = changed.slice(0, 2).map((standings) => {
    const { work, ranked } = at(standings, 0).ranking;
    const leaders = standings.map((each, index) => `${describeLeaders(each)} on ${at(sides, index).name}`);
    return `In ${sentences(work.workload, 'with', describeKeys(work), describeConditions(work))}, among ${list(ranked.map(tableLabel).sort())}, it is ${leaders.join(', and ')}.`;
  });
  return [
    {
      headline: `The winner changes in ${changed.length || 'none'} of ${plural(compared, 'comparison')}.`,
      detail: sentences(
        ...examples,
        outsiders.length > 0 &&
          `This leaves out ${list(unique(outsiders))}, which beat those winners in places, but which not every run timed.`,
      ),
      scope: `among the tables that every run timed${undecided.length > 0 ? `; in ${undecided.length} more, a run shows no winner` : ''}`,
    },
  ];
}

/** How the caches differ, where that shows in each machine against the first, and whether the winner changes. */
export function machineFindings(sides: readonly Side[]): Statement[] {
  const speeds = sides.slice(1).map((other) => describeSpeeds(at(sides, 0), other));
  return [describeCaches(sides), ...speeds, ...describeWinners(sides)];
}
