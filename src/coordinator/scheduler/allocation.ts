// The scheduler's one rule: after the headline's verdict, each second goes where it narrows intervals the most. A question without a
// verdict counts as very wide, and so, a little, does a case without its counts. Counts and studies wait until no more verdicts fit.
import { ROUNDS_FOR_95 } from '../../analysis/statistics/estimate.ts';
import { sumOf } from '../../common/collections.ts';
import { clamp } from '../../common/units.ts';
import { type Budget, PROCESS_SECONDS } from './budget.ts';
import type { Task } from './tasks.ts';

/** The widths that a question without a verdict, and a case without its counts, count as. */
const UNANSWERED = 1;
const UNCOUNTED = 0.1;
/** A rank test's interval narrows with the root of the rounds less about this many, so the first rounds after a verdict's gain the most. */
const LOST_DRAWS = 3;
/** A cheap job's draws are spread over about this many rounds. Fewer widen a rank test's interval, and more only cost processes. */
const TARGET_ROUNDS = 16;
/** At most this share of the time goes on starting those processes. */
const PROCESS_SHARE = 0.3;
/** Time is ample when it is this many times what the verdicts, the counts and the studies are thought to need. */
const AMPLE = 3;
/** A job's draws are raised by this share at a time, which keeps the search short in a long run. */
const STEP = 1 / 8;

/** What is left of a study. */
export interface StudyTask {
  name: string;
  had: number;
  rounds: number;
  /** What one round takes. */
  seconds: number;
}

/** How all the time that is left is to be spent. It is worked out afresh before each round. */
export class Allocation {
  /** For each job that has its verdict or will get it, its draws in all the rounds to come. */
  readonly draws = new Map<Task, number>();
  /** The jobs to count and the studies to run from the next round on. For others the time is only kept, until the verdicts are in. */
  readonly counted = new Set<Task>();
  readonly studies: StudyTask[] = [];
  /** True when nothing has to wait for the verdicts. */
  readonly isAmple: boolean;
  /** The seconds that have not been given out. */
  #spare: number;
  /** The seconds that are kept for counts and studies. */
  #kept = 0;
  /** The processes that have been paid for, and the most that narrowing may add up to. */
  #processes = 0;
  readonly #maxProcesses: number;
  /** The jobs that may get more draws, with the one that is worth the most at the end. */
  readonly #queue: { task: Task; worth: number }[] = [];

  constructor(tasks: readonly Task[], studies: readonly StudyTask[], budget: Budget, seconds: number) {
    this.#spare = seconds;
    this.#maxProcesses = clamp(
      Math.floor((PROCESS_SHARE * seconds) / PROCESS_SECONDS),
      1,
      TARGET_ROUNDS - roundsDone(tasks),
    );
    const verdictRounds = Math.max(budget.verdictRounds, budget.owedRounds);
    for (const task of tasks) {
      const lacking = roundsTo(task, verdictRounds);
      const isOwed = lacking === roundsTo(task, budget.owedRounds);
      if (isOwed || (task.isHeadline && this.#price(task, lacking) <= this.#spare)) this.#give(task, lacking);
    }
    this.#fundRounds(tasks, verdictRounds);
    // Where the time allows no verdict at all, as many jobs as fit get a round, for a time without an interval.
    if (this.draws.size === 0) this.#fundRounds(tasks, 1);
    const verdictSeconds = sumOf(this.draws.keys(), (task) => roundsTo(task, verdictRounds) * task.seconds);

    const needed =
      verdictSeconds +
      sumOf(tasks, (task) => task.countingSeconds) +
      sumOf(studies, (study) => study.rounds * study.seconds);
    // Before the first round, every cost is a guess.
    this.isAmple = roundsDone(tasks) > 0 && AMPLE * needed <= seconds;
    const mayExplain = this.isAmple || verdictSeconds === 0;
    this.#fundStudies(studies, budget, mayExplain);
    this.#fundCounts(budget, mayExplain);

    while (this.#queue.length > 0) this.#narrowBest();
  }

  /** The rounds to come. */
  get rounds(): number {
    const ofJobs = [...this.draws].map(([task, count]) =>
      Math.max(Math.ceil(count / task.maxDraws), Math.min(count, this.#processes, task.maxRounds - task.round)),
    );
    return Math.max(0, ...ofJobs, ...this.studies.map((study) => study.rounds));
  }

  /** The time that they will take. */
  get seconds(): number {
    return sumOf(this.draws, ([task, count]) => count * task.seconds) + this.#kept + this.rounds * PROCESS_SECONDS;
  }

  #payProcesses(count: number): void {
    this.#spare -= PROCESS_SECONDS * Math.max(count - this.#processes, 0);
    this.#processes = Math.max(count, this.#processes);
  }

  #price(task: Task, rounds: number): number {
    return rounds * task.seconds + PROCESS_SECONDS * Math.max(rounds - this.#processes, 0);
  }

  /** Gives a job this many rounds of one draw. */
  #give(task: Task, rounds: number): void {
    const isNew = !this.draws.has(task);
    this.#add(task, rounds);
    this.#payProcesses(rounds);
    if (isNew) this.#enqueue(task);
  }

  #add(task: Task, draws: number): void {
    this.draws.set(task, (this.draws.get(task) ?? 0) + draws);
    this.#spare -= draws * task.seconds;
  }

  /** The draws that a job will have had, and how many more its rounds can hold. */
  #total = (task: Task): number => Math.max(task.draws + (this.draws.get(task) ?? 0), 1);
  #capacity = (task: Task): number => (task.maxRounds - task.round) * task.maxDraws - (this.draws.get(task) ?? 0);

  /** How much narrower a job's intervals get in all, for a second of more draws. An interval narrows with the root of the draws. */
  #worth(task: Task): number {
    const now = Math.max(task.draws, ROUNDS_FOR_95) - LOST_DRAWS;
    const then = Math.max(this.#total(task) - LOST_DRAWS, 1);
    return (task.width * Math.sqrt(now)) / (2 * then ** 1.5) / task.seconds;
  }

  #enqueue(task: Task): void {
    const worth = this.#worth(task);
    this.#queue.splice(this.#queue.findLastIndex((other) => other.worth <= worth) + 1, 0, { task, worth });
  }

  /** Gives a few more draws to the job that is worth the most. One that can take no more leaves the queue. */
  #narrowBest(): void {
    const task = this.#queue.pop()?.task;
    if (!task || this.#capacity(task) <= 0 || task.width === 0 || this.#price(task, 1) > this.#spare) return;
    const max = Math.min(
      this.#capacity(task),
      Math.floor(this.#spare / (task.seconds + PROCESS_SECONDS / task.maxDraws)),
    );
    this.#add(task, clamp(Math.floor(STEP * this.#total(task)), 1, max));
    const draws = this.draws.get(task) ?? 0;
    this.#payProcesses(
      Math.max(Math.min(draws, this.#maxProcesses, task.maxRounds - task.round), Math.ceil(draws / task.maxDraws)),
    );
    this.#enqueue(task);
  }

  /** Whether something of this worth still fits, once all the narrowing that is worth more has had its time. */
  #fitsInTurn(worth: number, price: number): boolean {
    while (price <= this.#spare && (this.#queue.at(-1)?.worth ?? 0) > worth) this.#narrowBest();
    return price <= this.#spare;
  }

  /** Brings jobs up to `target` rounds, the cheapest for each question first. */
  #fundRounds(tasks: readonly Task[], target: number): void {
    const worth = (task: Task): number =>
      (UNANSWERED * Math.max(task.questions, 1)) / (roundsTo(task, target) * task.seconds);
    const waiting = tasks.filter((task) => !this.draws.has(task));
    for (const task of waiting.sort((left, right) => worth(right) - worth(left) || 0)) {
      const rounds = roundsTo(task, target);
      if (rounds === 0 || this.#fitsInTurn(worth(task), this.#price(task, rounds))) this.#give(task, rounds);
    }
  }

  /** A job is counted in one of its draws. The jobs whose answer needs their counts come first, and then the cheapest for each case. */
  #fundCounts({ isCountOwed }: Budget, mayExplain: boolean): void {
    const worth = ({ isAboutCounts, cases, countingSeconds }: Task): number =>
      isAboutCounts ? Number.MAX_VALUE : (UNCOUNTED * cases.length) / countingSeconds;
    const waiting = [...this.draws.keys()].filter((task) => task.countingSeconds > 0 && task.round < task.roundLimit);
    for (const task of waiting.sort((left, right) => worth(right) - worth(left))) {
      const isDue = isCountOwed || mayExplain || task.round + 1 === task.roundLimit;
      const extraDraws = isDue && this.draws.get(task) ? 0 : 1;
      if (!isCountOwed && !this.#fitsInTurn(worth(task), task.countingSeconds + this.#price(task, extraDraws)))
        continue;
      this.#keep(task.countingSeconds + (isDue ? 0 : task.seconds));
      if (!isDue) continue;
      this.counted.add(task);
      this.#give(task, extraDraws);
    }
  }

  #fundStudies(studies: readonly StudyTask[], { owedRounds }: Budget, mayExplain: boolean): void {
    for (const study of studies) {
      const isOwed = study.had < owedRounds;
      if (!isOwed && study.seconds > this.#spare) continue;
      this.#keep(study.rounds * study.seconds);
      if (isOwed || mayExplain) this.studies.push(study);
    }
  }

  #keep(seconds: number): void {
    this.#kept += seconds;
    this.#spare -= seconds;
  }
}

/** The rounds that a job lacks of this many. */
export function roundsTo({ round, maxRounds }: Task, target: number): number {
  return Math.max(Math.min(target, maxRounds) - round, 0);
}

export const roundsDone = (tasks: Iterable<Task>): number => Math.max(0, ...[...tasks].map(({ round }) => round));
