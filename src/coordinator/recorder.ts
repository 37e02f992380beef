// Everything measured so far. Its whole state is a result, so a run can go on from a saved one.

import type { Job, JobResult } from '../../workers/protocol/messages.ts';
import { estimate, tidy } from '../analysis/statistics/estimate.ts';
import { at, unique } from '../common/collections.ts';
import { named } from '../common/names.ts';
import { withLastLevelCache, withMeasurements } from '../machine/facts.ts';
import type { RunnableCase } from '../plan/case.ts';
import { familyKey } from '../plan/groups.ts';
import { isRunnable, type Plan, timedCases } from '../plan/plan.ts';
import type { Unrunnable } from '../plan/planned-table.ts';
import { isMeasured } from '../results/cases.ts';
import type { Machine } from '../results/machine-schema.ts';
import type { CaseResult, MeasuredCase, Result } from '../results/schema.ts';
import type { StudyRows } from '../results/study-schema.ts';
import { STUDIES } from '../workloads/studies/registry.ts';
import { roundsHad, unmeasured, withControls, withRefusal, withRound, withUniformControl } from './case-record.ts';
import { combineDraws, type DrawOutcomes } from './round-record.ts';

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

export class Recorder {
  readonly #plan: Plan;
  readonly #result: Result;
  readonly #runnable: Map<string, RunnableCase>;
  readonly #own: Set<Plan['cases'][number]>;
  readonly #cases: Map<string, CaseResult>;
  /** By family of groups. Each job takes the next, so the parts of a family that ran apart share none. */
  readonly #nextRoundId = new Map<string, number>();
  readonly #timeouts = new Map<string, number>();
  /** The draws of the round that is running. */
  readonly #draws: DrawOutcomes[] = [];

  constructor(plan: Plan, start: Result) {
    this.#plan = plan;
    this.#own = new Set([...plan.cases, ...plan.spare]);
    this.#result = structuredClone(start);
    this.#runnable = new Map([...timedCases(plan), ...plan.spare].map((planned) => [planned.case.id, planned]));
    const settled = plan.cases.flatMap((planned) => (isRunnable(planned) ? [] : unmeasured(planned)));
    // A table that could not be built then may be built now, so today's plan decides that afresh.
    const kept = start.cases.filter((item) => isMeasured(item) || item.cause !== 'unavailable');
    this.#cases = new Map([...settled, ...kept, ...(start.baselineCases ?? [])].map((item) => [item.id, item]));
    for (const item of start.cases.filter(isMeasured)) {
      const family = familyKey(item, plan.varied);
      this.#nextRoundId.set(family, Math.max(this.#nextRoundId.get(family) ?? 0, 1 + Math.max(...item.roundIds)));
    }
  }

  /** False for a baseline's table. */
  isOwn(planned: RunnableCase): boolean {
    return this.#own.has(planned);
  }

  /** Undefined until the case has a time. */
  timed(planned: RunnableCase): MeasuredCase | undefined {
    const item = this.#cases.get(planned.case.id);
    return item && isMeasured(item) ? item : undefined;
  }

  get machine(): Machine {
    return this.#result.machine;
  }

  get v8Flags(): readonly string[] {
    return this.#result.run.v8Flags ?? [];
  }

  get isMachineDue(): boolean {
    return this.#result.machine.latency.length === 0 && !this.#result.run.leftOut.machine;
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

  #recordUniform(result: JobResult): void {
    if (result.kind !== 'case' || result.outcome.status !== 'ok') return;
    const item = this.#cases.get(result.id);
    if (item && isMeasured(item)) this.#cases.set(item.id, withUniformControl(item, result.outcome.nsPerOp));
  }

  record(job: Job, results: readonly JobResult[]): void {
    if (job.kind === 'group' && job.isUniform) {
      for (const result of results) this.#recordUniform(result);
      return;
    }
    const draw: DrawOutcomes = new Map();
    for (const result of results) {
      if (result.kind === 'left-out') this.#result.run.leftOut[result.what] = result.why;
      if (result.kind === 'machine') this.#result.machine = withMeasurements(this.#result.machine, result.probed);
      if (result.kind === 'last-level-cache')
        this.#result.machine = withLastLevelCache(this.#result.machine, result.latency);
      if (result.kind === 'study') this.#addRows(result.name, result.rows);
      if (result.kind !== 'case') continue;
      const { id, outcome } = result;
      const planned = this.#runnable.get(id);
      if (outcome.status !== 'ok' && outcome.status !== 'refused') this.#dropCase(id, outcome);
      else if (planned) draw.set(planned, outcome);
    }
    if (draw.size > 0) this.#draws.push(draw);
    if (this.#result.run.leftOut.pinning) this.#result.run.cpus = null;
  }

  /** Gives each case that had a draw since the last call one more round. */
  endRound(): void {
    for (const outcomes of combineDraws(this.#draws.splice(0))) {
      const family = familyKey(at([...outcomes.keys()], 0).case, this.#plan.varied);
      const roundId = this.#nextRoundId.get(family) ?? 0;
      this.#nextRoundId.set(family, roundId + 1);
      for (const [planned, outcome] of outcomes) {
        if (this.hasDroppedOut(planned)) continue;
        const { id } = planned.case;
        const before = this.#cases.get(id);
        if (outcome.status === 'refused') this.#cases.set(id, withRefusal(planned, before, outcome.reason));
        else {
          const item = withRound(planned, before, outcome, { roundId, isCountable: this.isOwn(planned) });
          this.#cases.set(id, withControls(item, planned, outcome));
        }
      }
    }
  }

  hasDroppedOut(planned: RunnableCase): boolean {
    return roundsHad(this.#cases.get(planned.case.id)) === Number.POSITIVE_INFINITY;
  }

  #dropCase(id: string, outcome: Unrunnable): void {
    const planned = this.#runnable.get(id);
    if (planned && !this.hasDroppedOut(planned)) this.#cases.set(id, unmeasured({ case: planned.case, ...outcome }));
  }

  /** What a draw of these cases took together. The latest rounds count the most, since the machine's speed drifts. */
  recordSeconds(cases: readonly RunnableCase[], seconds: number): void {
    const timed = cases.flatMap((planned) => this.#cases.get(planned.case.id) ?? []).filter(isMeasured);
    for (const item of timed) {
      const share = seconds / timed.length;
      this.#cases.set(item.id, { ...item, roundSeconds: tidy((share + (item.roundSeconds ?? share)) / 2) });
    }
  }

  recordCalibration(name: string, nsPerOp: number): void {
    const { calibration } = this.#result.run;
    calibration[name] = [...(calibration[name] ?? []), tidy(nsPerOp)];
  }

  recordFailure(job: Job, reason: string, isTimeout = false): void {
    if (job.kind === 'machine') this.#result.run.leftOut.machine = reason;
    if (job.kind === 'study') {
      this.#result.studies = [
        ...this.#result.studies.filter(({ name }) => name !== job.name),
        { name: job.name, status: 'failed', reason, rounds: 0 },
      ];
    }
    // A table may be made for its own keys alone, so failing on others is no fault.
    for (const { case: item } of job.kind === 'group' && !job.isUniform ? job.cases : []) {
      this.#dropCase(item.id, { status: 'failed', reason, cause: isTimeout ? 'timeout' : undefined });
      if (isTimeout) this.#noteTimeout(item.table, reason);
    }
  }

  failTable(table: string, reason: string, cause?: 'timeout'): void {
    for (const { case: item } of this.#runnable.values())
      if (item.table === table && (!item.isAdded || this.#cases.has(item.id)))
        this.#dropCase(item.id, { status: 'failed', reason, cause });
  }

  /** A table that hangs every time would otherwise cost the whole timeout for each of its cases. */
  #noteTimeout(table: string, reason: string): void {
    const count = (this.#timeouts.get(table) ?? 0) + 1;
    this.#timeouts.set(table, count);
    if (count < 4 || [...this.#cases.values()].some((item) => item.table === table && item.status === 'ok')) return;
    this.failTable(table, `not tried, since in each of its first ${count} cases ${reason}`, 'timeout');
  }

  /** Cases that have had no round yet are left out. */
  snapshot(): Result {
    const recorded = (some: readonly { case: { id: string } }[]): CaseResult[] =>
      some.flatMap((planned) => this.#cases.get(planned.case.id) ?? []);
    const baselineCases = recorded(this.#plan.matches.flatMap(({ base, date }) => (date ? base : [])));
    const added = this.#plan.spare.filter((planned) => this.#cases.has(planned.case.id));
    const suites = this.#result.suites.map((suite) => ({
      ...suite,
      cases: unique([...suite.cases, ...added.flatMap((each) => (each.suite === suite.name ? each.case.id : []))]),
    }));
    return {
      ...this.#result,
      suites,
      cases: recorded([...this.#plan.cases, ...added]),
      ...(baselineCases.length > 0 && { baselineCases }),
    };
  }
}
