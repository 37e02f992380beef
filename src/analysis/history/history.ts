// Trends over many results. Each is cut down as it is read, so that a thousand fit in little memory.

import { at, range, splitIntoGroups, unique } from '../../common/collections.ts';
import { isMeasured } from '../../results/cases.ts';
import {
  changedKeyFiles,
  describeHardware,
  hardwareChanges,
  softwareChanges,
  workloadChanges,
} from '../../results/environment.ts';
import { bisectCommand, commitOfTable } from '../../results/revisions.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { tidy } from '../statistics/estimate.ts';
import { hiddenStep } from './change-points.ts';
import { changesIn } from './drifts.ts';
import { gathered, typicalRatio } from './events.ts';
import { estimateLuck, type RunTimes, withoutLuck } from './luck.ts';
import { notableSlowdowns } from './machine-speed.ts';
import type { HistoryEvent, Series, SlowChange, Step } from './series.ts';

type RunSummary = Pick<Result, 'run' | 'machine' | 'tables' | 'keyFiles'> &
  RunTimes &
  Record<'low' | 'high' | 'rounds', number[]>;

function environment(before: RunSummary, after: RunSummary, threshold: number): string[] {
  return [
    ...softwareChanges(before, after),
    ...workloadChanges(before, after),
    ...changedKeyFiles(before, after).map((name) => `the key file ${name}`),
    ...notableSlowdowns(before, after, threshold).map(({ kernel, words }) => `calibration "${kernel}": ${words}`),
  ];
}

/** Gives each commit that it knows a number, which is larger than those of its ancestors. */
type Ancestry = (commits: string[]) => ReadonlyMap<string, number>;

function classifyOrder(knownCommits: number, runs: number): Series['order'] {
  if (knownCommits === runs) return 'ancestry';
  return knownCommits > 1 ? 'mixed' : 'date';
}

/** Sorts by date, and then lets the runs whose commits are known swap places until those are in order. */
function sortByAncestry(
  summaries: readonly RunSummary[],
  ancestry: Ancestry,
): { summaries: RunSummary[]; order: Series['order'] } {
  const places = ancestry(summaries.flatMap(({ run }) => run.commit ?? []));
  const placeOf = ({ run }: RunSummary): number => places.get(run.commit ?? '') ?? -1;
  const dated = summaries.toSorted((left, right) => Date.parse(left.run.startedAt) - Date.parse(right.run.startedAt));
  const known = dated.filter((summary) => placeOf(summary) >= 0).sort((left, right) => placeOf(left) - placeOf(right));
  const order = classifyOrder(known.length, dated.length);
  return { order, summaries: dated.map((summary) => (placeOf(summary) >= 0 && known.shift()) || summary) };
}

export const ORDERS: Record<Series['order'], string> = {
  ancestry: "in the order of their commits' ancestry",
  date: 'in order of date, since git does not know their commits here',
  mixed: "in the order of their commits' ancestry where git knows it, and otherwise by date",
};

/** The steps and drifts of one case. Times that hashbench took by different methods are searched apart. */
function findCaseChanges(
  summaries: readonly RunSummary[],
  { id, table }: MeasuredCase,
  column: number,
  threshold: number,
) {
  const present = range(summaries.length).filter((run) => at(summaries, run).nsPerOp[column] !== undefined);
  const parts = splitIntoGroups(present, (run) => at(summaries, run).run.method).map((runs) => {
    const own = runs.map((run) => at(summaries, run));
    const times = withoutLuck(own, column);
    const { steps, drifts } = changesIn(times, threshold);
    const when = (index: number): SlowChange['from'] => ({
      date: at(own, index).run.startedAt,
      commit: commitOfTable(at(own, index), table),
    });
    return {
      hidden: hiddenStep(times, steps, threshold),
      drifts: drifts.map(
        ({ from, to, ratio }): SlowChange => ({ id, from: when(from), to: when(to), ratio: tidy(ratio) }),
      ),
      steps: steps.map(
        ({ index, ratio }): Step => ({
          id,
          run: at(runs, index),
          ...when(index),
          ratio: tidy(ratio),
          lastGood: when(index - 1),
          environment: environment(at(own, index - 1), at(own, index), threshold),
        }),
      ),
    };
  });
  const hidden = parts.flatMap((part) => part.hidden ?? []);
  return {
    steps: parts.flatMap(({ steps }) => steps),
    drifts: parts.flatMap(({ drifts }) => drifts),
    hiddenStep: hidden.length > 0 ? tidy(Math.max(...hidden)) : null,
  };
}

export function buildHistory(
  results: Iterable<Result>,
  threshold: number,
  ancestry: Ancestry = () => new Map(),
): Series[] {
  const columns = new Map<string, { column: number; item: MeasuredCase; result: Result }>();
  const machines: [RunSummary, ...RunSummary[]][] = [];
  for (const result of results) {
    const { run, machine, tables, keyFiles, cases } = result;
    const times = { nsPerOp: [], low: [], high: [], rounds: [], min: [], max: [] };
    const summary: RunSummary = { run, machine: { ...machine, latency: [] }, tables, keyFiles, ...times };
    for (const item of cases.filter(isMeasured)) {
      const { id, nsPerOp } = item;
      const known = columns.get(id) ?? { column: columns.size, item, result };
      columns.set(id, known);
      const figures = { nsPerOp: nsPerOp.median, low: nsPerOp.low, high: nsPerOp.high, ...estimateLuck(item) };
      for (const [field, value] of Object.entries(figures))
        summary[field as keyof typeof figures][known.column] = Number(value.toPrecision(4));
      summary.rounds[known.column] = item.rounds.length;
    }
    const same = machines.find(([first]) => hardwareChanges(first.machine, machine).length === 0);
    if (same) same.push(summary);
    else machines.push([summary]);
  }

  return machines.map((unordered) => {
    const { summaries, order } = sortByAncestry(unordered, ancestry);
    const found = [...columns.values()].map(({ item, column }) => findCaseChanges(summaries, item, column, threshold));
    const cases = [...columns].map(([id, { column, item }]) => ({
      id,
      table: item.table,
      hiddenStep: at(found, column).hiddenStep,
      nsPerOp: summaries.map((summary) => summary.nsPerOp[column] ?? null),
      low: summaries.map((summary) => summary.low[column] ?? null),
      high: summaries.map((summary) => summary.high[column] ?? null),
      rounds: summaries.map((summary) => summary.rounds[column] ?? null),
    }));
    const steps = found.flatMap((own) => own.steps);
    const events = gathered(steps, cases).map((own): HistoryEvent => {
      const largest = at(own, 0);
      const known = own.flatMap(({ id }) => columns.get(id) ?? []);
      const { item, result } = at(known, 0);
      const summary = { ...result, ...at(summaries, largest.run) };
      return {
        ...largest,
        ratio: typicalRatio(own),
        tables: unique(known.map(({ item }) => item.table)),
        cases: own.map(({ id }) => id),
        bisect: (largest.ratio > 1 && bisectCommand(summary, item, largest.lastGood.commit, largest.commit)) || null,
      };
    });
    return {
      machine: describeHardware(unordered[0].machine),
      order,
      runs: summaries.map(({ run }) => ({ date: run.startedAt, commit: run.commit, method: run.method })),
      cases: cases.filter(({ nsPerOp }) => nsPerOp.some((ns) => ns !== null)),
      changePoints: steps.sort((left, right) => right.run - left.run),
      events,
      drifts: found.flatMap((own) => own.drifts).sort((left, right) => right.ratio - left.ratio),
    };
  });
}
