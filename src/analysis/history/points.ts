// One case's times on a timeline, and how the times of several machines are joined into one series.
import { at, groupBy, lastOf, splitIntoGroups } from '../../common/collections.ts';
import { interquartileMean } from '../gate/noise.ts';
import { groupByKind } from '../hardware/kinds.ts';
import { median } from '../statistics/estimate.ts';
import { MIN_LEVEL_RUNS } from './change-points.ts';
import { withoutLuck } from './luck.ts';
import { calibrationRatios, machineShift } from './machine-speed.ts';
import type { PlacedRun } from './order.ts';
import type { Column } from './run-summary.ts';
import type { Timeline } from './timelines.ts';

export interface Point {
  run: PlacedRun;
  /** The run's place in its timeline. */
  index: number;
  /** The logarithm of the time. */
  log: number;
}

export const levelOf = (points: readonly Point[]): number => median(points.map(({ log }) => log));

/** Times that hashbench took by different methods are never compared. */
export const byMethod = (points: readonly Point[]): Point[][] => splitIntoGroups(points, ({ run }) => run.run.method);

const inOrder = (points: Point[]): Point[] => points.sort((left, right) => left.index - right.index);

/** The typical time of each calibration kernel in these runs. */
function typicalCalibration(runs: readonly PlacedRun[]): Record<string, number[]> {
  const times = groupBy(
    runs.flatMap(({ run }) => Object.entries(run.calibration)),
    ([kernel]) => kernel,
  );
  const all = [...times].map(([kernel, own]) => [kernel, own.flatMap(([, rounds]) => rounds)] as const);
  return Object.fromEntries(all.flatMap(([kernel, rounds]) => (rounds.length > 0 ? [[kernel, [median(rounds)]]] : [])));
}

/**
 * How much slower each member is than the first, as a logarithm. A member is set against those before it in the
 * nights that they shared, or else in the nights around its own. One that only followed them gets `fallback`.
 */
function findOffsets(members: readonly Point[][], fallback: (member: Point[], before: Point[]) => number): number[] {
  const placed = new Map<number, { sum: number; count: number }>();
  const levelAt = (position: number): number => {
    const { sum = 0, count = 1 } = placed.get(position) ?? {};
    return sum / count;
  };
  const offsets = members.map(() => 0);
  const order = [...members.keys()].sort(
    (left, right) => at(at(members, left), 0).run.position - at(at(members, right), 0).run.position,
  );
  function findOffset(own: Point[], forerunner: number): number {
    const enough = Math.min(MIN_LEVEL_RUNS, own.length, placed.size);
    const shared = own.filter(({ run }) => placed.has(run.position));
    if (shared.length >= enough) return median(shared.map(({ run, log }) => log - levelAt(run.position)));
    const positions = [...placed.keys()].sort((left, right) => left - right);
    const gaps = own.flatMap(({ run, log }) => {
      const previous = positions.findLast((position) => position <= run.position);
      const next = positions.find((position) => position >= run.position);
      const near = [previous, next].filter((position) => position !== undefined);
      // Too few runs to make a level cannot show a step, so they are set against whatever is nearest.
      return near.length === 2 || own.length < MIN_LEVEL_RUNS ? log - median(near.map(levelAt)) : [];
    });
    return gaps.length >= enough ? median(gaps) : at(offsets, forerunner) + fallback(own, at(members, forerunner));
  }
  for (const [place, member] of order.entries()) {
    const own = at(members, member);
    const offset = place === 0 ? 0 : findOffset(own, at(order, place - 1));
    offsets[member] = offset;
    for (const { run, log } of own) {
      const { sum = 0, count = 0 } = placed.get(run.position) ?? {};
      placed.set(run.position, { sum: sum + log - offset, count: count + 1 });
    }
  }
  return offsets;
}

/** The members' points on the scale of the typical member. */
function align(members: readonly Point[][], fallback: Parameters<typeof findOffsets>[1]): Point[] {
  const offsets = findOffsets(members, fallback);
  const typical = median(offsets);
  return members.flatMap((own, member) =>
    own.map((point) => ({ ...point, log: point.log - at(offsets, member) + typical })),
  );
}

/**
 * Gives a function that reads a case's points from a timeline. In a pool, each run's pace is taken out by the calibration
 * kernels. Kinds of machine differ by more than their pace, so each is then set against the runs around its own.
 */
export function makePointReader({ runs, isPool }: Timeline): (column: Column) => Point[] {
  const typical = isPool ? typicalCalibration(runs) : {};
  const paces = isPool ? runs.map(({ run }) => calibrationRatios(typical, run.calibration)) : [];
  const kinds = new Map(
    groupByKind(isPool ? runs : []).flatMap((same, kind) => same.map((run) => [run, kind] as const)),
  );
  return ({ index: column, item }) => {
    const present = runs.flatMap((run, index) => (run.nsPerOp[column] === undefined ? [] : { run, index, log: 0 }));
    const parts = byMethod(present).flatMap((own) => {
      const times = withoutLuck(
        own.map(({ run }) => run),
        column,
      );
      for (const [place, point] of own.entries())
        point.log = Math.log(at(times, place)) - (isPool ? machineShift(item, at(paces, point.index)).shift : 0);
      return isPool
        ? align(
            splitIntoGroups(own, ({ run }) => kinds.get(run)),
            () => 0,
          )
        : own;
    });
    return inOrder(parts);
  };
}

/**
 * Joins the hosts of a kind into one series, which has a point for each position in `places`. It shows what they have in
 * common, with less noise than any one of them. Hosts that never ran in the same period are set apart by their calibration.
 */
export function combineHosts(
  hosts: readonly Point[][],
  places: ReadonlyMap<number, number>,
  { item }: Column,
): Point[] {
  function paceBetween(own: Point[], before: Point[]): number {
    const [old = {}, now = {}] = [before, own].map((points) => typicalCalibration(points.map(({ run }) => run)));
    return machineShift(item, calibrationRatios(old, now)).shift;
  }
  const methods = splitIntoGroups(hosts.flatMap(byMethod), (points) => lastOf(points).run.run.method);
  const aligned = methods.flatMap((members) => align(members, paceBetween));
  return inOrder(
    splitIntoGroups(aligned, ({ run }) => run.position).map((same) => {
      const logs = same.map(({ log }) => log);
      const { run } = same[0];
      return {
        run,
        index: places.get(run.position) ?? 0,
        log: logs.length < 4 ? median(logs) : interquartileMean(logs),
      };
    }),
  );
}
