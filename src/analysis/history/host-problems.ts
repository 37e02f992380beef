// The problems of one host that are no step in its series and no difference from its kind.
import { at, lastOf, unique } from '../../common/collections.ts';
import { hardwareChanges } from '../../results/environment.ts';
import type { CaseShare } from '../hardware/outliers.ts';
import { median, tidy } from '../statistics/estimate.ts';
import { LEVEL_RUNS } from './change-points.ts';
import type { Intermittent } from './intermittent.ts';
import type { PlacedRun } from './order.ts';
import type { Column } from './run-summary.ts';
import type { Problem } from './series.ts';

/** A slowdown is news for this many of the lab's nights, which is as far as the gate looks back. The grid shows as many. */
export const RECENT_NIGHTS = 30;

export interface LabContext {
  columns: readonly Column[];
  threshold: number;
  /** The nights in which any host ran, in order. */
  nights: readonly number[];
  hostCount: number;
}

export const firstRecentNight = ({ nights }: LabContext): number =>
  at(nights, Math.max(nights.length - RECENT_NIGHTS, 0));

const tablesOf = (cases: readonly { table: string }[]): string[] => unique(cases.map(({ table }) => table));

function shareOf(found: readonly { column: Column }[], total: number): CaseShare {
  const items = found.map(({ column }) => column.item);
  return { tables: tablesOf(items), cases: items.map(({ id }) => id), total };
}

/** How many of the latest runs in a row have a fault, and since when. */
function streakOf(runs: readonly PlacedRun[], hasFault: (run: PlacedRun) => boolean): { since: string; runs: number } {
  const first = runs.findLastIndex((run) => !hasFault(run)) + 1;
  return { since: at(runs, first).run.startedAt, runs: runs.length - first };
}

/** Leaves out the last runs of a night if they did not time what an earlier one had failed, as a small run by hand may not. */
function upToOpenFailure(runs: readonly PlacedRun[], { columns }: LabContext): readonly PlacedRun[] {
  const isTimedAfter = (place: number, id: string): boolean =>
    columns.some(({ item, index }) => item.id === id && runs.slice(place + 1).some(({ nsPerOp }) => nsPerOp[index]));
  const open = runs.findLastIndex(
    ({ night, untimed }, place) =>
      night === lastOf(runs).night && untimed.some(({ id, status }) => status === 'failed' && !isTimedAfter(place, id)),
  );
  return open < 0 ? runs : runs.slice(0, open + 1);
}

function findFailing(hosts: string[], runs: readonly PlacedRun[]): Problem[] {
  const { failures, untimed } = lastOf(runs);
  if (failures.length === 0) return [];
  const subjects = new Set(failures.map((line) => line.split(': ')[0]));
  const streak = streakOf(runs, (each) => each.failures.some((line) => subjects.has(line.split(': ')[0])));
  const tables = tablesOf(untimed.filter(({ status }) => status === 'failed'));
  return [{ type: 'failing', hosts, ...streak, tables, failures }];
}

/** The problems that need no statistics: no run, a failed one, an unfinished one, or a case that can no longer be timed. */
export function findFaults(name: string, runs: readonly PlacedRun[], lab: LabContext): Problem[] {
  const { run, untimed, night } = lastOf(runs);
  const hosts = [name];
  const problems: Problem[] = [];
  if (night < lastOf(lab.nights))
    problems.push({
      type: 'missing',
      hosts,
      lastRun: run.startedAt,
      nights: lab.nights.filter((each) => each > night).length,
    });
  problems.push(...findFailing(hosts, upToOpenFailure(runs, lab)));
  if (!run.complete) problems.push({ type: 'incomplete', hosts, ...streakOf(runs, (each) => !each.run.complete) });
  const recent = runs.filter((each) => each.night >= firstRecentNight(lab));
  const wereTimed = lab.columns.filter(({ index }) => recent.some(({ nsPerOp }) => nsPerOp[index] !== undefined));
  const ids = new Set(wereTimed.map(({ item }) => item.id));
  const lost = untimed.filter(({ id, status }) => status === 'infeasible' && ids.has(id));
  if (lost.length > 0) {
    const streak = streakOf(runs, (each) => each.untimed.some(({ id }) => id === at(lost, 0).id));
    problems.push({
      type: 'lost',
      hosts,
      ...streak,
      tables: tablesOf(lost),
      failures: lost.map(({ id, reason }) => `${id}: ${reason}`),
    });
  }
  return problems;
}

/** One problem for all the cases in which a host is slow on some nights. The case with the most slow runs gives their number. */
export function describeIntermittent(
  name: string,
  found: readonly (Intermittent & { column: Column })[],
  latest: PlacedRun,
): Problem[] {
  const [lead] = found.toSorted((left, right) => right.slow.length - left.slow.length);
  if (!lead) return [];
  return [
    {
      type: 'intermittent',
      hosts: [name],
      since: at(lead.slow, 0).run.run.startedAt,
      ratio: tidy(median(found.map(({ ratio }) => ratio))),
      slowRuns: lead.slow.length,
      runs: lead.runs,
      ...shareOf(found, Math.max(latest.nsPerOp.filter(Boolean).length, found.length)),
    },
  ];
}

/** A host with a new processor starts a new series, in which no step shows. So its latest runs are set against its last on the old one. */
export function findHardwareSlowdown(
  name: string,
  former: readonly PlacedRun[],
  present: readonly PlacedRun[],
  lab: LabContext,
): Problem[] {
  const old = lastOf(former);
  const first = at(present, 0);
  if (old.time > first.time || first.night < firstRecentNight(lab)) return [];
  const comparable = [former, present].map((runs) =>
    runs.filter(({ run }) => run.method === old.run.method).slice(-LEVEL_RUNS),
  );
  const ratios = lab.columns.flatMap((column) => {
    const [before = [], after = []] = comparable.map((runs) => runs.flatMap((run) => run.nsPerOp[column.index] ?? []));
    return before.length > 0 && after.length > 0 ? { column, ratio: median(after) / median(before) } : [];
  });
  const slower = ratios.filter(({ ratio }) => ratio > 1 + lab.threshold);
  if (2 * slower.length <= ratios.length) return [];
  return [
    {
      type: 'hardware',
      hosts: [name],
      since: first.run.startedAt,
      ratio: tidy(median(slower.map(({ ratio }) => ratio))),
      environment: hardwareChanges(old.machine, first.machine),
      ...shareOf(slower, ratios.length),
    },
  ];
}
