// Runs extra rounds for the gate after the main run. Some cases are timed again, alone or in turns with another table.

import { sharedRounds } from '../analysis/statistics/comparisons.ts';
import { joinReasons } from '../analysis/statistics/verdict.ts';
import { at, unique } from '../common/collections.ts';
import { plural } from '../common/units.ts';
import { ask, BUDGET, type Findings, isSuspect, type Verdict } from '../gate/judge.ts';
import { paired } from '../gate/paired.ts';
import { thresholdOf } from '../gate/rules.ts';
import type { RunnableCase } from '../plan/case.ts';
import type { Plan } from '../plan/plan.ts';
import { isRunnable } from '../plan/plan.ts';
import { pairsFor, roundsWithin } from '../plan/rounds.ts';
import { scheduleOf } from '../plan/schedule.ts';
import { isMeasured } from '../results/cases.ts';
import type { Result } from '../results/schema.ts';
import { Progress } from './progress.ts';
import { runRounds } from './rounds.ts';

/** A suspect always gets the rounds that a verdict needs. It gets more, up to `mostRounds`, if they fit in `seconds`. */
const CONFIRMING = { seconds: 20, mostRounds: 30 };

/** A case, and the table that it takes turns with. */
export interface Match {
  id: string;
  next: RunnableCase;
  base: RunnableCase;
}

export function confirmed(verdict: Verdict, rounds: number): Verdict {
  const note = `${verdict.verdict === 'slower' ? 'confirmed' : 'not confirmed'} in ${rounds} new rounds`;
  return { ...verdict, reason: joinReasons(note, verdict.reason) };
}

export class Retiming {
  readonly plan: Plan;
  /** The main run's result. A case that fails or becomes infeasible in the extra rounds is updated in it. */
  readonly result: Result;
  readonly say: (message: string) => void;
  readonly #signal: AbortSignal | undefined;
  readonly #cases: Map<string, RunnableCase>;
  #nextDraw: number;

  constructor(plan: Plan, result: Result, say: (message: string) => void, signal?: AbortSignal) {
    this.plan = plan;
    this.result = result;
    this.say = say;
    this.#signal = signal;
    this.#cases = new Map(plan.cases.filter(isRunnable).map((planned) => [planned.case.id, planned]));
    this.#nextDraw = plan.rounds;
  }

  planned(id: string): RunnableCase | undefined {
    return this.#cases.get(id);
  }

  isSuspect(verdict: Verdict): boolean {
    return isSuspect(verdict, thresholdOf(this.plan.options, verdict.id));
  }

  /** Chooses the number of rounds before measuring. Measuring until a difference appears, or disappears, would bias the verdict. */
  confirmingRounds(suspects: number, cases: readonly RunnableCase[]): number {
    const { profile } = this.plan;
    // Planning for an eighth of the false-alarm probability adds about three rounds, so that one disturbed round does not clear a suspect.
    const needed = pairsFor({ profile, rounds: 0 }, suspects, BUDGET.time / 8);
    const affordable = profile === 'smoke' ? 0 : roundsWithin(CONFIRMING.seconds, cases, profile);
    const rounds = Math.max(needed, Math.min(affordable, CONFIRMING.mostRounds));
    this.say(`Measuring ${plural(suspects, 'suspect')} again, in ${rounds} new rounds...`);
    return rounds;
  }

  /** Times the cases with draws that the run has not used yet. With `isOneDraw`, every round uses the run's first draw. */
  async time(cases: readonly RunnableCase[], rounds: number, isOneDraw = false): Promise<Result> {
    const { result } = this;
    const firstDraw = this.#nextDraw;
    this.#nextDraw += rounds;
    const plan: Plan = {
      ...this.plan,
      cases: unique(cases).map((planned) => ({ ...planned, rounds })),
      studies: [],
      rounds,
      isCounted: false,
      deadline: undefined,
      drawOf: (round) => (isOneDraw ? 0 : firstDraw + round),
    };
    const progress = new Progress(plan, {
      ...result,
      run: { ...result.run, calibration: {}, redraws: !isOneDraw },
      cases: [],
    });
    await runRounds({ plan, schedule: scheduleOf(plan), progress }, () => {}, this.#signal);
    const again = progress.snapshot();
    for (const item of again.cases) {
      // If the table only failed to place its keys under the new draws, the main run's measurement is still valid.
      if (isMeasured(item) || item.refusedRounds > 0) continue;
      result.cases = result.cases.map((own) =>
        own.id === item.id ? { ...item, reason: `when it was measured again, ${item.reason}` } : own,
      );
    }
    return again;
  }

  /** Times the matches, and returns a verdict for each one whose two tables were both measured in at least one round. */
  async timeMatches(matches: readonly Match[], rounds: number): Promise<Map<Match, Verdict>> {
    const again = await this.time(
      matches.flatMap(({ base, next }) => [base, next]),
      rounds,
    );
    const timed = new Map(again.cases.filter(isMeasured).map((item) => [item.id, item]));
    const shared = matches.flatMap((match) => {
      const [base, next] = [timed.get(match.base.case.id), timed.get(match.next.case.id)];
      const times = base && next && sharedRounds(base, next);
      return times?.base.length ? { id: match.id, ...times, match, rounds: next?.rounds } : [];
    });
    const verdicts = ask(paired, shared, { rules: this.plan.options, metric: 'time', chance: BUDGET.time });
    return new Map(shared.map((each, index) => [each.match, { ...at(verdicts, index), rounds: each.rounds }]));
  }

  /** Measures the suspects among these matches again. Their final verdicts use only the new rounds. */
  async confirm(first: ReadonlyMap<Match, Verdict>): Promise<Map<Match, Verdict>> {
    const suspects = [...first].filter(([, verdict]) => this.isSuspect(verdict)).map(([match]) => match);
    if (suspects.length === 0) return new Map(first);
    const rounds = this.confirmingRounds(
      suspects.length,
      suspects.flatMap(({ base, next }) => [base, next]),
    );
    const second = await this.timeMatches(suspects, rounds);
    return new Map([...first, ...[...second].map(([match, verdict]) => [match, confirmed(verdict, rounds)] as const)]);
  }
}

/** Replaces each case's verdict on time with the one in `times`, if there is one and the case is still comparable. */
export function withTimes({ verdicts, comparison }: Findings, times: readonly Verdict[]): Findings {
  const better = new Map(times.map((time) => [time.id, time]));
  const isTimed = ({ metric, verdict }: Verdict): boolean => metric === 'time' && verdict !== 'incomparable';
  return { comparison, verdicts: verdicts.map((each) => (isTimed(each) && better.get(each.id)) || each) };
}
