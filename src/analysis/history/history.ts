// Trends over many results. Each is cut down as it is read, so that a thousand fit in little memory.

import { at, groupsOf, range, unique } from '../../common/collections.ts';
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
import { luckOf, type NightTimes, withoutLuck } from './luck.ts';
import { notableSlowdowns } from './machine-speed.ts';
import type { HistoryEvent, Series, SlowChange, Step } from './series.ts';

type Night = Pick<Result, 'run' | 'machine' | 'tables' | 'keyFiles'> &
  NightTimes &
  Record<'low' | 'high' | 'rounds', number[]>;

function environment(before: Night, after: Night, threshold: number): string[] {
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

/** Sorts by date, and then lets the nights whose commits are known swap places until those are in order. */
function inOrder(nights: readonly Night[], ancestry: Ancestry): { nights: Night[]; order: Series['order'] } {
  const places = ancestry(nights.flatMap(({ run }) => run.commit ?? []));
  const placeOf = ({ run }: Night): number => places.get(run.commit ?? '') ?? -1;
  const dated = nights.toSorted((left, right) => Date.parse(left.run.startedAt) - Date.parse(right.run.startedAt));
  const known = dated.filter((night) => placeOf(night) >= 0).sort((left, right) => placeOf(left) - placeOf(right));
  const order = classifyOrder(known.length, dated.length);
  return { order, nights: dated.map((night) => (placeOf(night) >= 0 && known.shift()) || night) };
}

export const ORDERS: Record<Series['order'], string> = {
  ancestry: "in the order of their commits' ancestry",
  date: 'in order of date, since git does not know their commits here',
  mixed: "in the order of their commits' ancestry where git knows it, and otherwise by date",
};

/** The steps and drifts of one case. Times that hashbench took by different methods are searched apart. */
function changesOf(nights: readonly Night[], { id, table }: MeasuredCase, column: number, threshold: number) {
  const present = range(nights.length).filter((run) => at(nights, run).nsPerOp[column] !== undefined);
  const parts = groupsOf(present, (run) => at(nights, run).run.method).map((runs) => {
    const own = runs.map((run) => at(nights, run));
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

export function historyOf(
  results: Iterable<Result>,
  threshold: number,
  ancestry: Ancestry = () => new Map(),
): Series[] {
  const columns = new Map<string, { column: number; item: MeasuredCase; result: Result }>();
  const machines: [Night, ...Night[]][] = [];
  for (const result of results) {
    const { run, machine, tables, keyFiles, cases } = result;
    const times = { nsPerOp: [], low: [], high: [], rounds: [], least: [], most: [] };
    const night: Night = { run, machine: { ...machine, latency: [] }, tables, keyFiles, ...times };
    for (const item of cases.filter(isMeasured)) {
      const { id, nsPerOp } = item;
      const known = columns.get(id) ?? { column: columns.size, item, result };
      columns.set(id, known);
      const figures = { nsPerOp: nsPerOp.median, low: nsPerOp.low, high: nsPerOp.high, ...luckOf(item) };
      for (const [field, value] of Object.entries(figures))
        night[field as keyof typeof figures][known.column] = Number(value.toPrecision(4));
      night.rounds[known.column] = item.rounds.length;
    }
    const same = machines.find(([first]) => hardwareChanges(first.machine, machine).length === 0);
    if (same) same.push(night);
    else machines.push([night]);
  }

  return machines.map((unordered) => {
    const { nights, order } = inOrder(unordered, ancestry);
    const found = [...columns.values()].map(({ item, column }) => changesOf(nights, item, column, threshold));
    const cases = [...columns].map(([id, { column, item }]) => ({
      id,
      table: item.table,
      hiddenStep: at(found, column).hiddenStep,
      nsPerOp: nights.map((night) => night.nsPerOp[column] ?? null),
      low: nights.map((night) => night.low[column] ?? null),
      high: nights.map((night) => night.high[column] ?? null),
      rounds: nights.map((night) => night.rounds[column] ?? null),
    }));
    const steps = found.flatMap((own) => own.steps);
    const events = gathered(steps, cases).map((own): HistoryEvent => {
      const largest = at(own, 0);
      const known = own.flatMap(({ id }) => columns.get(id) ?? []);
      const { item, result } = at(known, 0);
      const night = { ...result, ...at(nights, largest.run) };
      return {
        ...largest,
        ratio: typicalRatio(own),
        tables: unique(known.map(({ item }) => item.table)),
        cases: own.map(({ id }) => id),
        bisect: (largest.ratio > 1 && bisectCommand(night, item, largest.lastGood.commit, largest.commit)) || null,
      };
    });
    return {
      machine: describeHardware(unordered[0].machine),
      order,
      runs: nights.map(({ run }) => ({ date: run.startedAt, commit: run.commit, method: run.method })),
      cases: cases.filter(({ nsPerOp }) => nsPerOp.some((ns) => ns !== null)),
      changePoints: steps.sort((left, right) => right.run - left.run),
      events,
      drifts: found.flatMap((own) => own.drifts).sort((left, right) => right.ratio - left.ratio),
    };
  });
}
