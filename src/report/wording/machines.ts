// How the machines of several results differ, and what that does to the tables, in words.

import { findLevelName, timesApart } from '../../analysis/hardware/cache-levels.ts';
import { type HardwareRow, hardwareRows, partlyHeld } from '../../analysis/hardware/hardware-rows.ts';
import { isSameKind } from '../../analysis/hardware/kinds.ts';
import type { Side } from '../../analysis/hardware/machines.ts';
import { measuredChanges } from '../../analysis/hardware/measured-changes.ts';
import { findOddTables } from '../../analysis/hardware/odd-tables.ts';
import {
  type CasePair,
  commonCases,
  type SpeedRatio,
  speedRatio,
  upgradedCases,
} from '../../analysis/hardware/speed-ratio.ts';
import { compareWinners, isUndecided, type Standings } from '../../analysis/hardware/winners.ts';
import { explainCases } from '../../analysis/model/explanations.ts';
import { PARTS, type Part } from '../../analysis/model/parts.ts';
import { byMerit } from '../../analysis/summary/subject.ts';
import { at, groupBy, sumOf, unique } from '../../common/collections.ts';
import { formatRatio, plural } from '../../common/units.ts';
import { BUILT_IN_CHANGE, isBuiltInChange } from '../../results/built-in-code.ts';
import { tableLabel } from '../../results/cases.ts';
import {
  changedKeyFiles,
  type Difference,
  describeHardware,
  hardwareChanges,
  hostName,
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
/** The size of a table matters if the machines' ratio is this much larger in one level of the caches than in another. */
const SIZE_MATTERS = 1.1;
const MAX_NAMED_TABLES = 4;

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
export function byPlace(
  first: Side,
  other: Side,
  common: readonly CasePair[] = commonCases(first.result, other.result),
): Map<string, CasePair[]> {
  const pairs = common.filter(([{ bytes }]) => bytes);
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

/** "1.86x faster than A" */
function describeAgainst(pairs: readonly CasePair[], first: Side): string {
  const speed = speedRatio(pairs);
  return `${describeSpeed(speed)} ${aboveOne(speed).ratio < SAME_SPEED ? 'as' : 'than'} ${first.name}`;
}

const tablesIn = (pairs: readonly CasePair[]): string[] => unique(pairs.map(([{ table }]) => table));

/** What hashbench changed in its own tables between two runs. That is no difference of the machines. */
function describeUpgrade(first: Side, other: Side): Statement[] {
  const pairs = upgradedCases(first.result, other.result);
  if (pairs.length === 0) return [];
  const isAll = commonCases(first.result, other.result).some(([item]) => pairs.some(([own]) => own === item));
  const speeds = [...groupBy(pairs, ([{ table }]) => table)].map(([table, own]) => ({ table, speed: speedRatio(own) }));
  const furthest = byMerit(speeds, ({ speed }) => [aboveOne(speed).ratio]).slice(0, MAX_NAMED_TABLES);
  return [
    {
      headline: `hashbench changed its own code for ${list(tablesIn(pairs))} between the runs on ${first.name} and ${other.name}.`,
      detail: sentences(
        `On ${other.name}, ${listAll(furthest.map(({ table, speed }) => `${table} is ${describeSpeed(speed)}`))}.`,
        isAll
          ? "No other table was timed on both, so the ratios here mix that change with the machines'."
          : "That is left out of the machines' ratios.",
        'Run one version of hashbench on both.',
      ),
    },
  ];
}

function describeOddTable(own: readonly CasePair[], rest: readonly CasePair[], first: Side, other: Side): Statement {
  const [item] = at(own, 0);
  const sizes = unique(own.map(([{ slots }]) => slots)).length;
  const changes = otherChanges(first, other).map(({ name }) => name);
  const suspects = changes.filter((name) => name.endsWith(` of ${item.table}`));
  const isUpgraded = isBuiltInChange(first.result, other.result, item);
  return {
    headline: `On ${other.name}, ${item.table} is ${describeSpeed(speedRatio(own))}${sizes > 1 ? ', and it stands apart from the other tables at every size' : ''}.`,
    detail: sentences(
      `The other tables are ${describeSpeed(speedRatio(rest))}.`,
      isUpgraded && `${BUILT_IN_CHANGE}.`,
      suspects.length > 0 && `The runs differ in ${listAll(suspects)}.`,
      !isUpgraded && suspects.length === 0 && 'Look at its code, its compiler and the instructions that it uses.',
    ),
    scope: `${plural(own.length, 'case')} against ${first.name}`,
  };
}

/** Two hosts of one kind should run alike, but one may have a faulty part or other settings. */
function describeLikeHosts(pairs: readonly CasePair[], first: Side, other: Side, subject: string): Statement {
  const [own, its] = [first, other].map(({ result }) => hostName(result.machine));
  const isApart = aboveOne(speedRatio(pairs)).ratio >= SAME_SPEED;
  const change = otherChanges(first, other)[0]?.name;
  const measured = isApart ? measuredChanges([first.result], [other.result], SAME_SPEED - 1) : [];
  return {
    headline: `The run on ${other.name} was ${describeAgainst(pairs, first)}${subject}.`,
    detail: sentences(
      change && `The runs differ in other things, such as ${change}.`,
      measured.length > 0 && `From ${first.name} to ${other.name}, these measured differently: ${measured.join('; ')}.`,
      isApart &&
        (own !== null && own === its
          ? 'Both runs have the same host name.'
          : 'Hosts of one kind can differ by a faulty memory module, their cooling, their firmware or other load.'),
    ),
  };
}

function describeUnlikeHosts(pairs: readonly CasePair[], first: Side, other: Side, subject: string): Statement {
  const places = [...byPlace(first, other, pairs)].filter(([, own]) => own.length >= MIN_CASES);
  const [widest, ...narrower] = byMerit(places, ([, own]) => [aboveOne(speedRatio(own)).ratio]);
  const there = ([place, own]: [string, CasePair[]]): string =>
    `${describeSpeed(speedRatio(own))} where a table is ${place}`;
  const narrowest = narrower.at(-1);
  const isBySize =
    widest && narrowest && timesApart(speedRatio(widest[1]).ratio, speedRatio(narrowest[1]).ratio) > SIZE_MATTERS;
  const change = otherChanges(first, other)[0]?.name;
  return {
    headline: `${other.name} is ${describeAgainst(pairs, first)}${subject || ' overall'}${isBySize ? `, and ${there(widest)}` : ''}.`,
    detail: sentences(
      isBySize && sentences(describeMachineCause(widest[1], first, other), `${other.name} is ${there(narrowest)}.`),
      narrowest && !isBySize && 'That is much the same at every size.',
      change && `The runs differ in more than hardware, such as ${change}.`,
    ),
  };
}

/** `tables` is what holds for single tables, which is left out of `machine`. */
function describeSpeeds(first: Side, other: Side): { tables: Statement[]; machine: Statement } {
  const all = commonCases(first.result, other.result);
  const files = changedKeyFiles(first.result, other.result);
  const both = `${first.name} and ${other.name}`;
  if (all.length === 0) {
    const machine =
      files.length > 0
        ? {
            headline: `${both} took other keys from ${list(files)}, so their times are not compared.`,
            detail: 'Give both the same file and flags.',
          }
        : { headline: `${both} timed no case in common.`, detail: 'Run the same suites on both.' };
    return { tables: [], machine };
  }
  const odd = findOddTables(all);
  const oddCases = new Set(odd.flat());
  const pairs = all.filter((pair) => !oddCases.has(pair));
  const speed = speedRatio(pairs);
  const subject = odd.length > 0 ? ` in the tables other than ${list(tablesIn(odd.flat()))}` : '';
  const scope = `${pairs.length === all.length ? 'the ' : ''}${plural(pairs.length, 'case')} that both timed; ${speed.low ? `${describeInterval(aboveOne(speed))} from the noise within the runs, and another day can differ by more` : 'too few rounds for an interval'}`;
  const describe = isSameKind(first.result.machine, other.result.machine) ? describeLikeHosts : describeUnlikeHosts;
  return {
    tables: [...describeUpgrade(first, other), ...odd.map((own) => describeOddTable(own, pairs, first, other))],
    machine: { ...describe(pairs, first, other, subject), scope },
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
  const upgraded = tablesIn(sides.slice(1).flatMap(({ result }) => upgradedCases(at(sides, 0).result, result)));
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
        changed.length > 0 &&
          upgraded.length > 0 &&
          `The cause may be hashbench's change to ${list(upgraded)}, and not the machines.`,
        outsiders.length > 0 &&
          `This leaves out ${list(unique(outsiders))}, which beat those winners in places, but which not every run timed.`,
      ),
      scope: `among the tables that every run timed${undecided.length > 0 ? `; in ${undecided.length} more, a run shows no winner` : ''}`,
    },
  ];
}

/** What holds for single tables, how the caches differ, where that shows in each machine against the first, and whether the winner changes. */
export function machineFindings(sides: readonly Side[]): Statement[] {
  const speeds = sides.slice(1).map((other) => describeSpeeds(at(sides, 0), other));
  return [
    ...speeds.flatMap(({ tables }) => tables),
    describeCaches(sides),
    ...speeds.map(({ machine }) => machine),
    ...describeWinners(sides),
  ];
}
