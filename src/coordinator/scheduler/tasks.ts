// Where each job of a plan stands: what it has had, what it costs, and how wide its answers still are.
import { groupBy, sumOf } from '../../common/collections.ts';
import { clamp } from '../../common/units.ts';
import type { RunnableCase } from '../../plan/case.ts';
import { roundSeconds } from '../../plan/cost.ts';
import { splitIntoJobs } from '../../plan/groups.ts';
import { type Plan, timedCases } from '../../plan/plan.ts';
import { MAX_DRAWS } from '../../plan/sampling.ts';
import { isMeasured } from '../../results/cases.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import { workloadOf } from '../../workloads/registry.ts';
import { roundsHad } from '../case-record.ts';
import type { Budget } from './budget.ts';
import { chooseSpareCases } from './crossings.ts';
import {
  findHeadlineCase,
  intervalWidth,
  isSuspected,
  listRatioTargets,
  neededPrecision,
  type RatioTarget,
} from './ratio-targets.ts';

/** A pair counts as this wide until it has an interval. None counts as wider, or one that depends on the luck of a seed would take the whole budget. */
const WIDEST = 0.06;
/** A table that is not a kernel also waits for the JIT or the linker, and is timed for long enough to meet its rare costs. */
const EXTRA_SECONDS = { kernel: 0, shared: 0, native: 0.03, javascript: 0.15 };
/**
 * Counting a job takes about this many of its draws, and this much more for each case. Where a batch fills a kernel, every
 * entry's cache lines are counted and simulated, and not those of a sample of operations.
 */
const COUNTING = {
  draws: 1.5,
  caseSeconds: { kernel: 0.02, shared: 0, native: 0.1, javascript: 0.1, valgrind: 3 },
  entrySeconds: 400e-9,
};

function guessCountingSeconds({ source, case: item }: RunnableCase, drawSeconds: number): number {
  const way = source.kind === 'native' && source.replay?.valgrind ? 'valgrind' : source.kind;
  const entries = source.kind === 'kernel' && workloadOf(item).starts === 'empty' ? item.entries : 0;
  return COUNTING.draws * drawSeconds + COUNTING.caseSeconds[way] + COUNTING.entrySeconds * entries;
}

/** Cases that take turns, as the scheduler sees them. */
export interface Task {
  cases: RunnableCase[];
  /** The rounds and the draws that it has had. */
  round: number;
  draws: number;
  /** What one draw takes of a round's time. */
  seconds: number;
  /** What counting it will take, or 0 once it is counted. */
  countingSeconds: number;
  /** How many of its questions are open, and the sum of their intervals' widths. */
  questions: number;
  width: number;
  /** The most rounds that any of its open questions may have, and the most that it may have for any purpose. */
  maxRounds: number;
  roundLimit: number;
  /** The most draws that it may have in one round. */
  maxDraws: number;
  isHeadline: boolean;
  /** True when the opening explains it, or when one of its suites is about bytes or pauses. Only counting finds those. */
  isAboutCounts: boolean;
  /** True when a question is wider than its precision and has had all its rounds. */
  isCutShort: boolean;
}

export type Measured = Pick<Result, 'cases' | 'baselineCases'>;

/** Returns a function that lists the jobs which still have a case to time. `groupLimit` is the most memory that one job may have. */
export function taskLister(plan: Plan, budget: Budget, groupLimit: number): (measured: Measured) => Task[] {
  const { minRounds, suspectRounds } = budget;
  const byCase = groupBy(listRatioTargets(plan, budget), ({ cases }) => cases[0]);
  const own = new Set([...plan.cases, ...plan.spare]);
  const aboutCounts = new Set(
    plan.suites.flatMap(({ chart, cases }) => (chart === 'memory' || chart === 'pauses' ? cases : [])),
  );
  const headline = findHeadlineCase(plan);
  if (headline) aboutCounts.add(headline.id);
  const toTime = timedCases(plan);
  const askedJobs = splitIntoJobs(toTime, groupLimit);
  const jobs = [...askedJobs, ...splitIntoJobs(plan.spare, groupLimit)].map((cases) => ({
    cases,
    // Tables in different parts of a group share no round, and more rounds would not change that.
    asked: cases.flatMap((each) => byCase.get(each) ?? []).filter((one) => one.cases.every((it) => cases.includes(it))),
  }));
  const guessSeconds = ({ case: item, source }: RunnableCase): number =>
    roundSeconds(item, Math.max(budget.caseMs.min, source.kind === 'kernel' ? 0 : budget.caseMs.long)) +
    EXTRA_SECONDS[source.kind];

  return ({ cases, baselineCases = [] }) => {
    const records = new Map<string, CaseResult>([...cases, ...baselineCases].map((item) => [item.id, item]));
    const had = (planned: RunnableCase): number => roundsHad(records.get(planned.case.id));
    function timed(planned: RunnableCase): MeasuredCase | undefined {
      const record = records.get(planned.case.id);
      return record && isMeasured(record) ? record : undefined;
    }

    // The cases that have been timed show how far the guesses are off on this machine.
    const known = toTime.filter((planned) => timed(planned)?.roundSeconds);
    const pace = sumOf(known, (planned) => timed(planned)?.roundSeconds ?? 0) / sumOf(known, guessSeconds) || 1;
    const secondsOf = (planned: RunnableCase): number => timed(planned)?.roundSeconds || pace * guessSeconds(planned);

    function asItStands(question: RatioTarget): RatioTarget & { width: number } {
      const [first, second] = question.cases.flatMap((planned) => timed(planned) ?? []);
      if (!first || (!second && question.cases.length > 1)) return { ...question, width: Number.POSITIVE_INFINITY };
      const isEarly = Math.min(...question.cases.map(had)) < Math.min(minRounds, budget.verdictRounds);
      return {
        ...question,
        width: isEarly ? Number.POSITIVE_INFINITY : intervalWidth(question, first, second),
        precision: neededPrecision(question, budget, first, second),
        maxRounds: suspectRounds && isSuspected(question, first, second) ? suspectRounds : question.maxRounds,
      };
    }

    const chosen = chooseSpareCases(plan, cases);
    return jobs.flatMap(({ cases: all, asked }) => {
      const live = all.filter(
        (planned) => had(planned) < planned.maxRounds && (!planned.case.isAdded || chosen.has(planned)),
      );
      if (live.length === 0) return [];
      const round = Math.min(...live.map(had));
      const draws = Math.max(round, ...live.map((planned) => timed(planned)?.timedDraws ?? 0));
      const wide = asked
        .filter((question) => question.cases.every((planned) => live.includes(planned)))
        .map(asItStands)
        .filter(({ width, precision }) => precision === 0 || width > precision || round < minRounds);
      const open = wide.filter(({ maxRounds }) => round < maxRounds);
      const limit = Math.max(...live.map(({ maxRounds }) => maxRounds));
      const seconds = sumOf(live, secondsOf);
      const uncounted = live.filter((planned) => own.has(planned) && (!timed(planned) || timed(planned)?.isUncounted));
      const maxSeconds = Math.max(
        budget.roundSeconds.inAll / askedJobs.length,
        budget.roundSeconds.perCase * live.length,
      );
      return {
        // A case that is behind the others of its job catches up first.
        cases: live.filter((planned) => had(planned) === round),
        round,
        draws,
        seconds,
        countingSeconds: sumOf(uncounted, (planned) => guessCountingSeconds(planned, secondsOf(planned))),
        questions: open.length,
        width: sumOf(open, ({ width }) => Math.min(width, WIDEST)),
        maxRounds: Math.min(Math.max(minRounds, ...open.map(({ maxRounds }) => maxRounds)), limit),
        roundLimit: Math.min(budget.maxRounds.ranking, limit),
        maxDraws: clamp(Math.floor(maxSeconds / seconds), 1, MAX_DRAWS),
        isHeadline: open.some((question) => question.isHeadline),
        isAboutCounts: live.some((planned) => aboutCounts.has(planned.case.id)),
        isCutShort: wide.length > open.length,
      };
    });
  };
}
