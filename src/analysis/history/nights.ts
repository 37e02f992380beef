// Which night each run belongs to. A lab's runs may start on both sides of midnight, in any time zone, so a night
// begins shortly before the hour at which its runs usually do.
import { groupBy, range, unique } from '../../common/collections.ts';
import { hostName } from '../../results/environment.ts';
import type { RunSummary } from './run-summary.ts';

const HOUR = 3_600_000;
export const DAY = 24 * HOUR;
/** A night begins at most this many hours before its usual runs. A run in the daytime then counts for the night before. */
const HOURS_EARLY = 3;
/** An hour is a usual one if it has runs on this share of the days on which the busiest hour has. */
const USUAL_SHARE = 0.25;

/** "2026-01-31" */
export const formatNight = (night: number): string => new Date(night * DAY).toISOString().slice(0, 10);

/** Gives a function that numbers a time's night by the day, counted from 1970 in UTC, on which that night's usual runs begin. */
export function findNights(times: readonly number[]): (time: number) => number {
  const hourOf = (time: number): number => new Date(time).getUTCHours();
  const byHour = groupBy(times, hourOf);
  const days = range(24).map((hour) => unique((byHour.get(hour) ?? []).map((time) => Math.floor(time / DAY))).length);
  const isUsual = (hour: number): boolean => (days[(hour + 24) % 24] ?? 0) > USUAL_SHARE * Math.max(...days);
  const quietHoursBefore = (hour: number): number => range(24).findIndex((back) => isUsual(hour - 1 - back));
  const starts = range(24).filter(isUsual);
  const quiet = Math.max(0, ...starts.map(quietHoursBefore));
  // Where runs start at all hours, the latest night is the day that ends with the newest run.
  const start =
    quiet > 0
      ? (starts.find((hour) => quietHoursBefore(hour) === quiet) ?? 0) * HOUR
      : (times.reduce((left, right) => Math.max(left, right), 0) % DAY) + 1;
  const early = Math.min(HOURS_EARLY, quiet / 2) * HOUR;
  return (time) => Math.floor((time - start + early) / DAY);
}

/**
 * The runs from the future, which would make every other host missing. There are none where half of the hosts have
 * some, since it is then this machine's clock that is wrong, or in a pool, which has no host to miss.
 */
export function findMisdated(runs: readonly RunSummary[], now: number): RunSummary[] {
  const countHosts = (some: readonly RunSummary[]): number =>
    unique(some.map(({ machine }) => hostName(machine))).length;
  const future = runs.filter(({ time }) => time > now + 2 * DAY);
  const isPool = 2 * countHosts(runs) > runs.length;
  return 2 * countHosts(future) < countHosts(runs) && !isPool ? future : [];
}
