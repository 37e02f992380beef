// The one place that decides what a round times, and when a run ends. It is a pure function of the plan and the rounds
// so far. It goes by the width of intervals and never by a verdict, so stopping cannot make a difference significant.
import { sumOf } from '../../common/collections.ts';
import { named } from '../../common/names.ts';
import { clamp } from '../../common/units.ts';
import type { RunnableCase } from '../../plan/case.ts';
import { isLight } from '../../plan/groups.ts';
import type { Plan } from '../../plan/plan.ts';
import type { Result } from '../../results/schema.ts';
import { STUDIES } from '../../workloads/studies/registry.ts';
import { Allocation, roundsDone, roundsTo, type StudyTask } from './allocation.ts';
import { type Budget, PROCESS_SECONDS, planBudget } from './budget.ts';
import { listRatioTargets } from './ratio-targets.ts';
import { type Measured, type Task, taskLister } from './tasks.ts';

/** The rounds of a timed study, unless the user asks for a number. */
const STUDY_ROUNDS = 12;
/** Starting Node, and judging and writing the result. */
const CLOSING = { seconds: 0.3, perCase: 0.004 };
/** A round may take this many times what was planned for it before it begins no more jobs. */
const OVERRUN = 1.5;
/** A costly job has its few rounds within this share of those to come, so that its last one is safe from the deadline. */
const COSTLY_SPAN = 0.75;

/** What has been measured, and the seconds that the run has taken. */
export type SoFar = Measured & Pick<Result, 'studies'> & { seconds: number };

export const NOTHING_YET: SoFar = { cases: [], studies: [], seconds: 0 };

/** What a round gives to cases that take turns. `round` is how many rounds they have had. */
export interface Share {
  cases: RunnableCase[];
  round: number;
  draws: number;
  isCounted: boolean;
  /** False for a table that is not a kernel while verdicts may need all the time, since its controls cost as much as it does. */
  hasControls: boolean;
  /** True when its first draw is timed, however long that takes. */
  isOwed: boolean;
}

export interface Round {
  shares: Share[];
  studies: { name: string; isOwed: boolean }[];
  /** In seconds from now. A job's first draw is not begun after `lastStart`, nor another after `lastRepeat`. All are given up at `deadline`. */
  lastStart: number;
  lastRepeat: number;
  deadline: number;
}

export type RunEnding = 'rounds' | 'time' | 'precision';

export interface Forecast {
  seconds: number;
  /** `at most` and `usually under` say that reaching the precision may end the run sooner. The second has rounds owed, which may take longer. */
  bound: 'about' | 'at most' | 'usually under';
}

export class Scheduler {
  readonly budget: Budget;
  readonly #plan: Plan;
  readonly #listTasks: (measured: Measured) => Task[];
  readonly #hasPrecision: boolean;
  /** The forecast after a round and the choice of the next one ask about the same cases. */
  #latest: { cases: SoFar['cases']; tasks: Task[] } | undefined;

  /** `groupLimit` is the most memory that one job may have. */
  constructor(plan: Plan, groupLimit: number) {
    this.#plan = plan;
    this.budget = planBudget(plan);
    this.#listTasks = taskLister(plan, this.budget, groupLimit);
    this.#hasPrecision = listRatioTargets(plan, this.budget).some(({ precision }) => precision > 0);
  }

  #tasks(soFar: SoFar): Task[] {
    if (this.#latest?.cases !== soFar.cases)
      this.#latest = { cases: soFar.cases, tasks: this.#withinBudget(this.#listTasks(soFar), soFar) };
    return this.#latest.tasks;
  }

  /** A size that was not asked for is begun only if its verdict fits in the time that those of the others leave, the cheapest first. */
  #withinBudget(tasks: Task[], soFar: SoFar): Task[] {
    const rounds = Math.max(this.budget.verdictRounds, this.budget.owedRounds);
    const price = (task: Task): number => roundsTo(task, rounds) * task.seconds + task.countingSeconds;
    const isNew = ({ round, cases }: Task): boolean => round === 0 && cases.every((planned) => planned.case.isAdded);
    const kept = tasks.filter((task) => !isNew(task));
    let spare = this.#secondsLeft(soFar) - rounds * PROCESS_SECONDS - sumOf(kept, price);
    for (const task of tasks.filter(isNew).sort((left, right) => price(left) - price(right))) {
      spare -= price(task);
      if (spare >= 0) kept.push(task);
    }
    return kept;
  }

  #studies({ studies }: SoFar): StudyTask[] {
    const { options, profile } = this.#plan;
    const timedRounds = options.rounds ?? (profile === 'smoke' ? this.budget.minRounds : STUDY_ROUNDS);
    return this.#plan.studies.flatMap((name) => {
      const { timed, seconds } = named('study', name, STUDIES);
      const state = studies.find((each) => each.name === name);
      const had = state?.rounds ?? 0;
      const rounds = (timed ? timedRounds : 1) - had;
      if (rounds <= 0 || state?.status === 'failed') return [];
      return { name, had, rounds, seconds: timed ? seconds / STUDY_ROUNDS : seconds };
    });
  }

  get #closingSeconds(): number {
    return CLOSING.seconds + CLOSING.perCase * this.#plan.cases.length;
  }

  #secondsLeft({ seconds }: SoFar): number {
    return this.budget.seconds - seconds - this.#closingSeconds;
  }

  #allocate(soFar: SoFar): Allocation {
    return new Allocation(this.#tasks(soFar), this.#studies(soFar), this.budget, this.#secondsLeft(soFar));
  }

  /**
   * The jobs of the next round. One with fewer draws than there are rounds to come sits some of them out. The short rounds of
   * the cheap jobs then lie between the long ones, and meet the machine's slow changes, where at the end they would all see one state.
   */
  #due(funded: Task[], { draws, rounds }: Allocation): Task[] {
    const done = roundsDone(funded);
    const progress = (done + 1) / (done + Math.ceil(COSTLY_SPAN * rounds));
    const due = funded.filter(
      (task) => task.round < Math.max(progress * (task.round + (draws.get(task) ?? 0)), this.budget.owedRounds),
    );
    return due.length > 0 ? due : funded;
  }

  /** A job's part of the next round. Unless it is light, its first round has one draw, since its cost is a poor guess until then. */
  #share(task: Task, { draws, counted, rounds, isAmple }: Allocation): Share {
    const { cases, round, maxRounds, maxDraws } = task;
    const { owedRounds, isCountOwed } = this.budget;
    const perRound = Math.ceil((draws.get(task) ?? 0) / clamp(maxRounds - round, 1, rounds));
    return {
      cases,
      round,
      draws: clamp(perRound, 1, round === 0 && !isLight(cases) ? 1 : maxDraws),
      isCounted: counted.has(task),
      hasControls: isCountOwed || isAmple || cases.every(({ source }) => source.kind === 'kernel'),
      isOwed: round < owedRounds,
    };
  }

  /** However short the time, a run measures something: the cheapest job, or else a study. */
  #minimalRound(soFar: SoFar): Round | undefined {
    const open = this.#tasks(soFar).filter(({ round, maxRounds }) => round < maxRounds);
    const [task] = open.toSorted((left, right) => left.seconds - right.seconds);
    const [study] = this.#studies(soFar);
    const limits = { lastStart: 0, lastRepeat: 0, deadline: 0 };
    if (task) {
      const { cases, round } = task;
      const share = { cases, round, draws: 1, isCounted: this.budget.isCountOwed, hasControls: false, isOwed: true };
      return { shares: [share], studies: [], ...limits };
    }
    return study && { shares: [], studies: [{ name: study.name, isOwed: true }], ...limits };
  }

  #ending(soFar: SoFar): RunEnding {
    const tasks = this.#tasks(soFar);
    if (tasks.some(({ round, maxRounds }) => round < maxRounds) || this.#studies(soFar).length > 0) return 'time';
    return this.#hasPrecision && !tasks.some(({ isCutShort }) => isCutShort) ? 'precision' : 'rounds';
  }

  next(soFar: SoFar): Round | RunEnding {
    const allocation = this.#allocate(soFar);
    const { owedRounds, verdictRounds } = this.budget;
    const funded = [...allocation.draws].flatMap(([task, draws]) => (draws > 0 ? [task] : []));
    const tasks = this.#due(funded, allocation);
    const shares = tasks.map((task) => this.#share(task, allocation));
    const { studies } = allocation;
    const isEmpty = !soFar.cases.some(({ rounds }) => rounds.length > 0) && soFar.studies.length === 0;
    if (shares.length + studies.length === 0) return (isEmpty && this.#minimalRound(soFar)) || this.#ending(soFar);

    // Until something is measured, the cheapest job is owed its draw.
    const cheapest = tasks.toSorted((left, right) => left.seconds - right.seconds)[0];
    const first = isEmpty && shares.find(({ cases }) => cases === cheapest?.cases);
    if (first) first.isOwed = true;
    const planned =
      sumOf(tasks.entries(), ([index, { seconds, countingSeconds }]) => {
        const share = shares[index] as Share;
        return share.draws * seconds + (share.isCounted ? countingSeconds : 0);
      }) + sumOf(studies, ({ seconds }) => seconds);
    const deadline = this.#secondsLeft(soFar);
    // Without a deadline, every draw that was planned is made.
    const lastRepeat = Number.isFinite(deadline) ? Math.min(OVERRUN * (planned + PROCESS_SECONDS), deadline) : deadline;
    return {
      shares,
      studies: studies.map(({ name, had }) => ({ name, isOwed: had < owedRounds })),
      // Guesses may be far too low. A round that took more than its part of the time would leave no job the rounds for a verdict.
      lastStart: Math.max(lastRepeat, deadline / verdictRounds),
      lastRepeat,
      deadline,
    };
  }

  forecast(soFar: SoFar): Forecast {
    const { owedRounds } = this.budget;
    const tasks = this.#tasks(soFar);
    const left = this.budget.seconds - soFar.seconds;
    const isOpen = tasks.some(({ round, maxRounds }) => Math.max(round, owedRounds) < maxRounds);
    const owedSeconds = sumOf(tasks, (task) => roundsTo(task, owedRounds) * task.seconds);
    if (this.#hasPrecision && isOpen && Number.isFinite(left) && owedSeconds < left)
      return { seconds: left, bound: owedSeconds > 0 ? 'usually under' : 'at most' };
    const seconds = this.#allocate(soFar).seconds + this.#closingSeconds;
    return { seconds: owedSeconds > 0 ? seconds : clamp(seconds, 0, left), bound: 'about' };
  }
}
