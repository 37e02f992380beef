// Decides whether a change came from the code, the host or hashbench. The evidence is what the other hosts measured
// at the same commits, what the calibration kernels measured, and the digests of the tables.
import { mean } from 'simple-statistics';
import { at, lastOf } from '../../common/collections.ts';
import { isBuiltInChange } from '../../results/built-in-code.ts';
import { hardwareChanges, hostName } from '../../results/environment.ts';
import { bareCommit, commitOfTable } from '../../results/revisions.ts';
import { isSameKind } from '../hardware/kinds.ts';
import { median } from '../statistics/estimate.ts';
import type { CaseChange } from './case-changes.ts';
import { LEVEL_RUNS } from './change-points.ts';
import { machineShift, slowdowns } from './machine-speed.ts';
import type { PlacedRun } from './order.ts';
import { levelOf, type Point } from './points.ts';
import type { Column } from './run-summary.ts';
import type { Attribution } from './series.ts';

/** A host is unharmed if its own shift is this many standard errors short of the step. */
const UNHARMED_ERRORS = 3;
/** A step is not the code's if this share of the other hosts ran the same commits unharmed. */
const UNHARMED_SHARE = 0.25;
/** The standard error of a median over that of a mean, for normal noise. */
export const MEDIAN_ERROR = 1.25;

/** One host's times in a case, and the deviation of one of its runs. */
export interface Witness {
  points: Point[];
  deviation: number;
}

interface Testimony {
  before: Point[];
  after: Point[];
  hasMoved: boolean;
  isUnharmed: boolean;
  /** True when its hardware, OS or governor changed between the two sides. */
  isAltered: boolean;
}

const sourceOf = ({ tables }: PlacedRun, table: string): string | null | undefined =>
  tables.find(({ name }) => name === table)?.digest;

const isAlteredHost = ({ machine: old }: PlacedRun, { machine: now }: PlacedRun): boolean =>
  old.os !== now.os || old.governor !== now.governor || hardwareChanges(old, now).length > 0;

/** What each host that ran on both sides of a change measured there. */
function gatherTestimony(change: CaseChange, witnesses: readonly Witness[], threshold: number): Testimony[] {
  const size = levelOf(change.after) - levelOf(change.before);
  const within = (side: readonly Point[]): ((point: Point) => boolean) => {
    const first = at(side, 0).run;
    const last = lastOf(side).run;
    return ({ run }) =>
      run.position >= first.position && run.position <= last.position && run.run.method === first.run.method;
  };
  const isBefore = within(change.before);
  const isAfter = within(change.after);
  const last = lastOf(change.before).run;
  // A host that stayed on the last good commit can fill that side by itself. The others' earlier runs of that commit then speak for them.
  const isOfLastCommit = ({ run }: Point): boolean =>
    run.position <= last.position &&
    run.run.method === last.run.method &&
    run.run.commit !== null &&
    run.run.commit === last.run.commit;
  return witnesses.flatMap(({ points, deviation }) => {
    const near = points.filter(isBefore);
    const before = near.length > 0 ? near : points.filter(isOfLastCommit).slice(-LEVEL_RUNS);
    const after = points.filter(isAfter);
    if (before.length === 0 || after.length === 0) return [];
    const shift = Math.sign(size) * (levelOf(after) - levelOf(before));
    const error = MEDIAN_ERROR * deviation * Math.sqrt(1 / before.length + 1 / after.length);
    const hasMoved = shift > Math.abs(size) / 2;
    const isLevel = shift < Math.max(Math.log1p(threshold), 2 * error);
    const isUnharmed = !hasMoved && isLevel && Math.abs(size) - shift > UNHARMED_ERRORS * error;
    return { before, after, hasMoved, isUnharmed, isAltered: isAlteredHost(at(before, 0).run, lastOf(after).run) };
  });
}

/** True if this host ran on both sides of a change, and clearly did not have it. */
export const isSpared = (change: CaseChange, host: Witness, threshold: number): boolean =>
  gatherTestimony(change, [host], threshold).some(({ isUnharmed }) => isUnharmed);

type Sides = Pick<CaseChange, 'before' | 'after'>;

/** True if the calibration kernels moved at least half as far as the case did. */
function isPaceChange({ before, after }: Sides, { item }: Column): boolean {
  const reference = lastOf(before).run;
  const pace = (side: readonly Point[]): number =>
    median(side.map(({ run }) => machineShift(item, slowdowns(reference, run)).shift));
  return (pace(after) - pace(before)) / (levelOf(after) - levelOf(before)) > 0.5;
}

/** Noise can put a step a run or two out, so this looks at the runs next to it and also at those beyond. */
function isUpgrade({ before, after }: Sides, { item }: Column): boolean {
  return [1, 2].some((distance) =>
    isBuiltInChange(
      at(before, Math.max(before.length - distance, 0)).run,
      at(after, Math.min(distance, after.length) - 1).run,
      item,
    ),
  );
}

const isNewSource = ({ before, after }: Sides, { item }: Column): boolean =>
  sourceOf(lastOf(before).run, item.table) !== sourceOf(at(after, 0).run, item.table);

function hasNewCode({ from, to }: CaseChange, { item, result }: Column): boolean {
  const [old, now] = [from, to].map(({ run }) => commitOfTable(run, item.table));
  const isOwnFile = result.tables.some(({ name, argument }) => name === item.table && argument !== name);
  const isEdited = isOwnFile && sourceOf(from.run, item.table) !== sourceOf(to.run, item.table);
  return Boolean(old && now && bareCommit(old) !== bareCommit(now)) || isEdited;
}

/** True when enough hosts ran the same code unharmed. One is enough if just those that were altered are the ones that moved. */
function isVouchedFor(testimony: readonly Testimony[]): boolean {
  const unharmed = testimony.filter(({ isUnharmed }) => isUnharmed);
  const isSplit = testimony.every(({ hasMoved, isUnharmed, isAltered }) => (isAltered ? !isUnharmed : !hasMoved));
  return unharmed.length >= Math.max(isSplit ? 0 : UNHARMED_SHARE * testimony.length, 1);
}

function attributed(cause: Attribution['cause'], testimony: readonly Testimony[], own: number): Attribution {
  return {
    cause,
    changedHosts: own + testimony.filter(({ hasMoved }) => hasMoved).length,
    unharmedHosts: testimony.filter(({ isUnharmed }) => isUnharmed).length,
  };
}

/** `circles` holds the other hosts of its kind, and then those of other kinds, which count only where the first have nothing to say. */
export function attributeHostChange(
  change: CaseChange,
  column: Column,
  circles: readonly (readonly Witness[])[],
  threshold: number,
): Attribution {
  // A host that did not get the same new table says nothing about that table.
  const ranTheSame = (other: Testimony): boolean =>
    [isUpgrade, isNewSource].every((isNew) => !isNew(change, column) || isNew(other, column));
  let testimony: Testimony[] = [];
  for (const circle of circles)
    if (testimony.length === 0) testimony = gatherTestimony(change, circle, threshold).filter(ranTheSame);
  const isReplaced = change.from.run.machine.host !== change.to.run.machine.host && change.type !== 'drift';
  if (isVouchedFor(testimony) || isPaceChange(change, column)) return attributed('host', testimony, 1);
  if (isUpgrade(change, column)) return attributed('hashbench', testimony, 1);
  const isShared = 2 * testimony.filter(({ hasMoved }) => hasMoved).length >= testimony.length;
  if (isReplaced && testimony.length === 0) return attributed('move', testimony, 1);
  return attributed(isShared && hasNewCode(change, column) ? 'code' : 'unknown', testimony, 1);
}

/** For a change in the series of a whole kind. It is undefined unless the hosts had it together. */
export function attributeCommonChange(
  change: CaseChange,
  column: Column,
  hosts: readonly Witness[],
  threshold: number,
): Attribution | undefined {
  const testimony = gatherTestimony(change, hosts, threshold);
  // What only one host saw is reported in that host's own series.
  if (testimony.length === 1) return undefined;
  const moved = testimony.filter(({ hasMoved }) => hasMoved);
  // Where hosts are upgraded one by one, those that are not yet upgraded do not move.
  if (moved.some((each) => isBuiltInChange(at(each.before, 0).run, lastOf(each.after).run, column.item)))
    return isVouchedFor(testimony) ? undefined : attributed('hashbench', testimony, 0);
  if (isVouchedFor(testimony) || 2 * moved.length < testimony.length) return undefined;
  const isMove = hostName(change.from.run.machine) !== hostName(change.to.run.machine);
  if (testimony.length === 0 && isMove) return attributed('move', testimony, 1);
  if (2 * moved.filter((each) => isPaceChange(each, column)).length > moved.length)
    return attributed('host', testimony, 0);
  return attributed(hasNewCode(change, column) ? 'code' : 'unknown', testimony, 0);
}

/**
 * For a change in a pool's series, from which each run's pace is already taken out. A new Node may change the calibration kernels
 * and not the tables, so a step there is undefined unless the times as they were measured show it too.
 */
export function attributePoolChange(change: CaseChange, column: Column): Attribution | undefined {
  const { from, to, before, after } = change;
  const measured = (side: readonly Point[]): number =>
    mean(side.map(({ run }) => Math.log(at(run.nsPerOp, column.index))));
  const isPaceKnown = Object.keys(slowdowns(from.run, to.run)).length > 0;
  if (!isPaceKnown && (measured(after) - measured(before)) / Math.log(change.ratio) < 0.5) return undefined;
  if (isUpgrade(change, column)) return attributed('hashbench', [], 1);
  const isMove = !after.some(({ run }) => before.some((old) => isSameKind(old.run.machine, run.machine)));
  if (isMove && to.run.machine.cpu !== null && after.length >= 3) return attributed('move', [], 1);
  return attributed(hasNewCode(change, column) ? 'code' : 'unknown', [], 1);
}
