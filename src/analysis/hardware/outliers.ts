// Finds the hosts that are slower or faster than the others of their kind. `history` and `report` both ask it.
import { at, range, splitIntoGroups } from '../../common/collections.ts';
import { median } from '../statistics/estimate.ts';
import { studentLimit } from '../statistics/student.ts';

/** The chance that a lab of equal hosts has one named, on each side. */
const ALPHA = 0.005;
/** Fewer hosts than this cannot show how much their runs differ. */
const MIN_HOSTS_FOR_SPREAD = 4;
/** The deviation between runs that is assumed where nothing shows it, and the least that the spread of hosts is taken to be. */
const DEVIATION = { assumed: 0.05, min: 0.01 };

/** One host's time in one case. */
export interface HostLevel {
  log: number;
  /** Its standard error, where the host's own runs show it. */
  error?: number;
  /** Hosts are compared only with those for which this is equal, since the others timed other code or keys. */
  code: string;
}

export interface HostOffset {
  /** The median, over all its cases, of its time over the typical host's. */
  ratio: number;
  /** The number of cases in which it had another host to be compared with. */
  compared: number;
  /** For an outlier, the cases in which it is beyond the threshold, and their median ratio. */
  outlying?: { cases: number[]; ratio: number };
}

/** Some of a host's cases, among the `total` that it timed. */
export interface CaseShare {
  tables: string[];
  cases: string[];
  total: number;
}

/** An outlier as it is reported. `others` are the hosts that it was compared with, and `environment` is what sets it apart from them. */
export interface Outlier extends CaseShare {
  ratio: number;
  others: string[];
  environment: string[];
}

interface Offset {
  host: number;
  log: number;
  error?: number;
}

/** Of two middle values this takes the lower, so that of two hosts the slower one is the outlier. */
const lowMedian = (values: readonly number[]): number =>
  at(
    values.toSorted((left, right) => left - right),
    (values.length - 1) >> 1,
  );

function offsetsFromTypical(levels: readonly (HostLevel | undefined)[]): Offset[] {
  const present = levels.flatMap((level, host) => (level ? { ...level, host } : []));
  return splitIntoGroups(present, ({ code }) => code).flatMap((same) => {
    const typical = lowMedian(same.map(({ log }) => log));
    const typicalError = lowMedian(same.map(({ error = 0 }) => error)) / Math.sqrt(same.length - 1);
    return same.length < 2
      ? []
      : same.map(({ host, log, error }) => ({
          host,
          log: log - typical,
          error: error && Math.hypot(error, typicalError),
        }));
  });
}

/** How far one run of a host is from another's. Few hosts give a rough estimate, so it is taken on the high side. */
function estimateSpread(offsets: readonly Offset[]): number {
  if (offsets.length < MIN_HOSTS_FOR_SPREAD) return DEVIATION.assumed * Math.SQRT2;
  const deviation = 1.48 * lowMedian(offsets.map(({ log }) => Math.abs(log)));
  return Math.max(deviation, DEVIATION.min) * (1 + 4 / offsets.length);
}

/**
 * `levels` has a row for each case, with a place for each host. A host is an outlier if one case's whole interval is beyond
 * the threshold, or if the median of its cases is. `hostsInLab` share the chance of a false alarm.
 */
export function compareHosts(
  levels: readonly (readonly (HostLevel | undefined)[])[],
  threshold: number,
  hostsInLab: number,
): (HostOffset | undefined)[] {
  const limit = Math.log1p(threshold);
  const rows = levels.map(offsetsFromTypical);
  const spreads = rows.map(estimateSpread);
  const usualSpread = median([...spreads.filter((_, row) => at(rows, row).length > 0), DEVIATION.min]);
  const cells = rows.flatMap((row, index) => row.map((offset) => ({ ...offset, index })));
  const hosts = splitIntoGroups(cells, ({ host }) => host).map((own) => {
    const errors = own.flatMap(({ error }) => error ?? []);
    const error = errors.length > 0 ? median(errors) : undefined;
    return { own, host: own[0].host, log: median(own.map(({ log }) => log)), error };
  });
  const hostSpread = estimateSpread(hosts);
  const caseErrors = studentLimit(ALPHA / Math.max(hostsInLab * levels.length, 1), Number.POSITIVE_INFINITY);
  const hostErrors = studentLimit(ALPHA / hostsInLab, Number.POSITIVE_INFINITY);
  return range(levels[0]?.length ?? 0).map((place) => {
    const found = hosts.find(({ host }) => host === place);
    if (!found) return undefined;
    const { own, log, error = hostSpread } = found;
    // A slowdown is the worse news, so it is looked for first.
    const side = [1, -1].find(
      (sign) =>
        sign * log > Math.max(limit + 2 * error, hostErrors * error) ||
        own.some((cell) => {
          const cellError = cell.error ?? Math.max(at(spreads, cell.index), usualSpread);
          return sign * cell.log > limit + caseErrors * cellError;
        }),
    );
    const beyond = own.filter((cell) => (side ?? 0) * cell.log > limit);
    return {
      ratio: Math.exp(log),
      compared: own.length,
      ...(side && { outlying: summariseCases(beyond, own.length) }),
    };
  });
}

/**
 * Noise alone puts some cases just beyond the threshold. So unless most cases are beyond it, only
 * those count that are at least half as far as the furthest.
 */
function summariseCases(beyond: readonly (Offset & { index: number })[], compared: number): HostOffset['outlying'] {
  const furthest = Math.max(...beyond.map(({ log }) => Math.abs(log)));
  const clear = 2 * beyond.length > compared ? beyond : beyond.filter(({ log }) => 2 * Math.abs(log) >= furthest);
  return { cases: clear.map(({ index }) => index), ratio: Math.exp(median(clear.map(({ log }) => log))) };
}
