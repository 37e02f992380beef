// What the probes of the machine and the calibration kernels measured differently in two sets of runs. The sets
// are a host's runs before and after a step, or other hosts' runs and an outlier's.

import { lastOf, splitIntoGroups, unique } from '../../common/collections.ts';
import { formatBytes, formatNumber } from '../../common/units.ts';
import { hardwareChanges, type RunEnvironment, settingChanges } from '../../results/environment.ts';
import type { Machine } from '../../results/machine-schema.ts';
import type { Result } from '../../results/schema.ts';
import { describeSlowdown, slowdowns } from '../history/machine-speed.ts';
import { median, robustDeviation } from '../statistics/estimate.ts';
import { cacheAt } from './cache-levels.ts';

type Run = Pick<Result, 'run' | 'machine'>;

/** A figure has changed if it moved by this many deviations of the first set's runs. */
const DEVIATIONS = 4;
/** The least ratios that count. A cache's edge is soft, so its measured size is the rougher figure. */
const MIN_RATIO = { latency: 1.1, size: 1.3 };

const ns = (time: number): string => `${formatNumber(time)} ns`;

/** The medians of two sets of values, if they differ by more than `minRatio` and by more than the first set's noise. */
function findShift(
  before: readonly number[],
  after: readonly number[],
  minRatio: number,
): [number, number] | undefined {
  if (before.length === 0 || after.length === 0) return undefined;
  const limit = Math.max(Math.log(minRatio), DEVIATIONS * robustDeviation(before.map(Math.log)));
  const old = median(before);
  const now = median(after);
  return Math.abs(Math.log(now / old)) > limit ? [old, now] : undefined;
}

/** Lines such as "memory latency: 95 ns → 140 ns". */
export function measuredChanges(before: readonly Run[], after: readonly Run[], threshold: number): string[] {
  function figure(
    name: string,
    read: (machine: Machine) => number | null | undefined,
    format: (value: number) => string,
    minRatio = MIN_RATIO.latency,
  ): string[] {
    const values = (runs: readonly Run[]): number[] => runs.flatMap(({ machine }) => read(machine) || []);
    const shift = findShift(values(before), values(after), minRatio);
    return shift ? [`${name}: ${shift.map(format).join(' → ')}`] : [];
  }
  const reference = lastOf(before);
  const calibration = Object.keys(reference.run.calibration).flatMap((kernel) => {
    const ratios = (runs: readonly Run[]): number[] => runs.flatMap((run) => slowdowns(reference, run)[kernel] ?? []);
    const shift = findShift(ratios(before), ratios(after), 1 + threshold);
    return shift ? `calibration "${kernel}": ${describeSlowdown(shift[1] / shift[0])}` : [];
  });
  const levels = unique(after.flatMap(({ machine }) => machine.caches.map(({ level }) => level)));
  return [
    ...levels.flatMap((level) => [
      ...figure(`measured L${level}`, (machine) => cacheAt(machine, level)?.measuredBytes, formatBytes, MIN_RATIO.size),
      ...figure(`L${level} latency`, (machine) => cacheAt(machine, level)?.latencyNs, ns),
    ]),
    ...figure('memory latency', ({ memoryLatencyNs }) => memoryLatencyNs, ns),
    ...figure(
      'memory bandwidth',
      ({ bandwidth }) => bandwidth.at(-1)?.gigabytesPerSecond,
      (rate) => `${formatNumber(rate)} GB/s`,
      MIN_RATIO.size,
    ),
    ...figure('CPUs allowed', ({ usableCores }) => usableCores, formatNumber, 1),
    ...calibration,
  ];
}

/** Groups lines such as "OS: 6.1 → 6.8" by what they are about. */
export const bySubject = (lines: readonly string[]): [string, ...string[]][] =>
  splitIntoGroups(lines, (line) => line.split(':')[0]);

/** What sets a host's runs apart from those of most of the other hosts. Each list of runs ends with the latest. */
export function differencesFromOthers(
  others: readonly (readonly RunEnvironment[])[],
  own: readonly RunEnvironment[],
  threshold: number,
): string[] {
  if (others.length === 0) return [];
  const latest = lastOf(own);
  const lines = others
    .map(lastOf)
    .flatMap((run) => [...hardwareChanges(run.machine, latest.machine), ...settingChanges(run, latest)]);
  const settings = bySubject(lines).flatMap((same) => (2 * same.length > others.length ? same[0] : []));
  return [...settings, ...measuredChanges(others.flat(), own, threshold)];
}
