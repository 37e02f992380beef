// Trends over many results. Each is cut down as it is read, so that a thousand fit in little memory.
import { at } from '../common/collections.ts';
import { isMeasured } from '../results/cases.ts';
import {
  changedKeyFiles,
  describeHardware,
  hardwareChanges,
  softwareChanges,
  workloadChanges,
} from '../results/environment.ts';
import type { Result } from '../results/schema.ts';
import { changePoints } from './change-points.ts';
import { tidy } from './estimate.ts';
import { slowdowns } from './machine-speed.ts';
import { percent } from './verdict.ts';

export interface Step {
  id: string;
  /** Its place in the series' runs. */
  run: number;
  date: string;
  commit: string | null;
  ratio: number;
  /** What else changed between the run before and this one. */
  environment: string[];
}

export interface Series {
  machine: string;
  runs: { date: string; commit: string | null }[];
  /** A case's median in each run, or null. */
  cases: { id: string; table: string; nsPerOp: (number | null)[] }[];
  changePoints: Step[];
}

export interface History {
  threshold: number;
  machines: Series[];
  skipped: string[];
}

type Night = Pick<Result, 'run' | 'machine' | 'tables' | 'keyFiles'> & { medians: number[] };

function environment(before: Night, after: Night, threshold: number): string[] {
  const slowed = Object.entries(slowdowns(before.run.calibration, after.run.calibration)).filter(
    ([, ratio]) => Math.abs(Math.log(ratio)) > threshold,
  );
  return [
    ...softwareChanges(before, after),
    ...workloadChanges(before, after),
    ...changedKeyFiles(before, after).map((name) => `the key file ${name}`),
    ...slowed.map(
      ([kernel, ratio]) =>
        `calibration "${kernel}": ${percent(Math.abs(ratio - 1))} ${ratio > 1 ? 'slower' : 'faster'}`,
    ),
  ];
}

export function historyOf(results: Iterable<Result>, threshold: number): Series[] {
  const columns = new Map<string, { column: number; table: string }>();
  const machines: [Night, ...Night[]][] = [];
  for (const { run, machine, tables, keyFiles, cases } of results) {
    const night: Night = { run, machine: { ...machine, latency: [] }, tables, keyFiles, medians: [] };
    for (const { id, table, nsPerOp } of cases.filter(isMeasured)) {
      const known = columns.get(id) ?? { column: columns.size, table };
      columns.set(id, known);
      night.medians[known.column] = Number(nsPerOp.median.toPrecision(4));
    }
    const same = machines.find(([first]) => hardwareChanges(first.machine, machine).length === 0);
    if (same) same.push(night);
    else machines.push([night]);
  }

  return machines.map((nights) => {
    nights.sort((left, right) => Date.parse(left.run.startedAt) - Date.parse(right.run.startedAt));
    const runs = nights.map(({ run }) => ({ date: run.startedAt, commit: run.commit }));
    const cases = [...columns].map(([id, { column, table }]) => ({
      id,
      table,
      nsPerOp: nights.map((night) => night.medians[column] ?? null),
    }));
    const steps = cases.flatMap(({ id, nsPerOp }) => {
      const present = nsPerOp.flatMap((ns, run) => (ns === null ? [] : [{ ns, run }]));
      return changePoints(
        present.map(({ ns }) => ns),
        threshold,
      ).map(({ index, ratio }): Step => {
        const [before, { run }] = [at(present, index - 1).run, at(present, index)];
        return {
          id,
          run,
          ...at(runs, run),
          ratio: tidy(ratio),
          environment: environment(at(nights, before), at(nights, run), threshold),
        };
      });
    });
    return {
      machine: describeHardware(nights[0].machine),
      runs,
      cases: cases.filter(({ nsPerOp }) => nsPerOp.some((ns) => ns !== null)),
      changePoints: steps.sort((left, right) => right.run - left.run),
    };
  });
}
