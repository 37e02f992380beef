// Everything measured so far. Its whole state is a result, so a run can go on from a saved one.

import { estimate, tidy } from '../../analysis/estimate.ts';
import { named } from '../../common/names.ts';
import { withMeasurements } from '../../machine/facts.ts';
import type { RunnableCase } from '../../plan/case.ts';
import { isRunnable, type Plan } from '../../plan/plan.ts';
import type { CaseResult, Result } from '../../results/schema.ts';
import type { StudyRows } from '../../results/study-schema.ts';
import { STUDIES } from '../../studies/registry.ts';
import type { Job, JobResult } from '../protocol/messages.ts';
import { unmeasured, withRound } from './case-record.ts';

type Row = Record<string, unknown>;

/** A timed study's row with one more round: each field that has `rounds` is estimated afresh. */
function extended(before: Row | undefined, row: Row): Row {
  const roundsOf = (value: unknown): number[] | undefined =>
    (value as { rounds?: number[] } | null | undefined)?.rounds;
  return Object.fromEntries(
    Object.entries(row).map(([field, value]) => {
      const rounds = roundsOf(value) && [...(roundsOf(before?.[field]) ?? []), ...(roundsOf(value) ?? []).map(tidy)];
      return [field, rounds ? { ...estimate(rounds), rounds } : value];
    }),
  );
}

export class Progress {
  readonly #plan: Plan;
  readonly #result: Result;
  readonly #runnable: Map<string, RunnableCase>;
  readonly #cases: Map<string, CaseResult>;
  readonly #timeouts = new Map<string, number>();

  constructor(plan: Plan, start: Result) {
    this.#plan = plan;
    this.#result = structuredClone(start);
    this.#runnable = new Map(plan.cases.filter(isRunnable).map((planned) => [planned.case.id, planned]));
    const settled = plan.cases.flatMap((planned) => (isRunnable(planned) ? [] : unmeasured(planned)));
    this.#cases = new Map([...settled, ...start.cases].map((item) => [item.id, item]));
  }

  /** The rounds that a case has had; Infinity once it has dropped out. */
  roundsOf(planned: RunnableCase): number {
    const item = this.#cases.get(planned.case.id);
    return item && item.status !== 'ok' ? Number.POSITIVE_INFINITY : (item?.rounds.length ?? 0);
  }

  casesDue(round: number): RunnableCase[] {
    return [...this.#runnable.values()].filter((planned) => round < planned.rounds && this.roundsOf(planned) <= round);
  }

  get isMachineDue(): boolean {
    return this.#result.machine.latency.length === 0 && !this.#result.run.leftOut.machine;
  }

  studiesDue(round: number): string[] {
    return this.#plan.studies.filter((name) => {
      const state = this.#result.studies.find((study) => study.name === name);
      return (
        state?.status !== 'failed' &&
        (state?.rounds ?? 0) <= round &&
        (round === 0 || named('study', name, STUDIES).timed)
      );
    });
  }

  #addRows(name: string, added: StudyRows): void {
    const { studies } = this.#result;
    const state = studies.find((study) => study.name === name);
    if (state) state.rounds++;
    else studies.push({ name, status: 'ok', reason: null, rounds: 1 });
    const lists = this.#result as unknown as Record<string, Row[]>;
    for (const [field, rows] of Object.entries(added) as [string, Row[]][]) {
      const before = lists[field] ?? [];
      lists[field] = named('study', name, STUDIES).timed
        ? rows.map((row, index) => extended(before[index], row))
        : [...before, ...rows];
    }
  }

  record(result: JobResult): void {
    if (result.kind === 'left-out') this.#result.run.leftOut[result.what] = result.why;
    if (this.#result.run.leftOut.pinning) this.#result.run.cpus = null;
    if (result.kind === 'machine') this.#result.machine = withMeasurements(this.#result.machine, result.probed);
    if (result.kind === 'study') this.#addRows(result.name, result.rows);
    const planned = result.kind === 'case' && this.#runnable.get(result.id);
    if (!planned) return;
    const before = this.#cases.get(result.id);
    if (before && before.status !== 'ok') return;
    const { outcome } = result;
    this.#cases.set(
      result.id,
      outcome.status === 'ok' ? withRound(planned, before, outcome) : unmeasured({ case: planned.case, ...outcome }),
    );
  }

  recordCalibration(name: string, nsPerOp: number): void {
    const { calibration } = this.#result.run;
    calibration[name] = [...(calibration[name] ?? []), tidy(nsPerOp)];
  }

  recordFailure(job: Job, reason: string): void {
    if (job.kind === 'machine') this.#result.run.leftOut.machine = reason;
    if (job.kind === 'study') {
      this.#result.studies = [
        ...this.#result.studies.filter(({ name }) => name !== job.name),
        { name: job.name, status: 'failed', reason, rounds: 0 },
      ];
    }
    for (const { case: item } of job.kind === 'group' ? job.cases : []) {
      this.record({ kind: 'case', id: item.id, outcome: { status: 'failed', reason } });
      if (reason.includes('timed out')) this.#noteTimeout(item.table, reason);
    }
  }

  /** A table that hangs every time would otherwise cost the whole timeout for each of its cases. */
  #noteTimeout(table: string, reason: string): void {
    const count = (this.#timeouts.get(table) ?? 0) + 1;
    this.#timeouts.set(table, count);
    if (count < 4 || [...this.#cases.values()].some((item) => item.table === table && item.status === 'ok')) return;
    for (const { case: item } of this.#runnable.values()) {
      if (item.table === table)
        this.record({
          kind: 'case',
          id: item.id,
          outcome: { status: 'failed', reason: `not tried, since in each of its first ${count} cases ${reason}` },
        });
    }
  }

  /** Cases that have had no round yet are left out. */
  snapshot(): Result {
    return { ...this.#result, cases: this.#plan.cases.flatMap((planned) => this.#cases.get(planned.case.id) ?? []) };
  }
}
