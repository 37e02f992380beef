// The one place that decides what a round times, and when a run ends. It is a pure function of the plan and the rounds
// so far. It goes by the width of intervals and never by a verdict, so stopping cannot make a difference significant.
import { groupBy, sumOf } from '../../common/collections.ts';
import { named } from '../../common/names.ts';
import type { RunnableCase } from '../../plan/case.ts';
import { roundSeconds } from '../../plan/cost.ts';
import { groupsOf } from '../../plan/groups.ts';
import { type Plan, timedCases } from '../../plan/plan.ts';
import { isMeasured } from '../../results/cases.ts';
import type { CaseResult, Result } from '../../results/schema.ts';
import { STUDIES } from '../../studies/registry.ts';
import { roundsHad } from '../case-record.ts';
import { type Budget, budgetOf, PROCESS_SECONDS } from './budget.ts';
import { isSuspected, type Question, questionsOf, widthOf } from './questions.ts';

/** A wider interval counts as this wide, so that a hopeless pair does not take the whole budget. */
const WIDEST = 0.1;
/** The headline is in every round until it has had this share of the budget. */
const HEADLINE_SHARE = 0.15;
/** A job joins a round if it is at least this useful, for its time, beside those that are in it. Each round costs a process. */
const LEAST_WORTH = 0.8;
/** With fewer rounds, a pair among many others can seldom be decided. Time goes first to bringing jobs up to these. */
const VERDICT_ROUNDS = 7;
/** A job whose round takes over `costly` of the budget is not brought up to them out of its last `share`, which narrows the others. */
const RESERVE = { share: 0.16, costly: 0.005 };
/** The rounds of a timed study, unless the user asks for a number. */
const STUDY_ROUNDS = 12;
/** Starting Node, and judging and writing the result. */
const CLOSING = { seconds: 0.3, perCase: 0.004 };

/** What has been measured, and the seconds that the run has taken. */
export type SoFar = Pick<Result, 'cases' | 'baselineCases' | 'studies'> & { seconds: number };

/** Cases that take turns. `round` is how many rounds they have had, and so the number of their next draw. */
export interface Timed {
  cases: RunnableCase[];
  round: number;
}

export interface Round {
  jobs: Timed[];
  studies: string[];
}

export type Ending = 'rounds' | 'time' | 'precision';

interface Candidate extends Timed {
  seconds: number;
  questions: number;
  /** How much narrower one more round would make those open questions, in all. Nothing, while they have too few rounds for a verdict. */
  gain: number;
  /** The rounds that it gets, however long they take. */
  owedRounds: number;
  /** The most rounds that any of its open questions may have. */
  mostRounds: number;
  isHeadline: boolean;
  /** True when a question is wider than its precision and has had all its rounds. */
  isCutShort: boolean;
}

export interface Scheduler {
  budget: Budget;
  next(soFar: SoFar): Round | Ending;
  /** `isUpperBound` when reaching the precision may end the run sooner. */
  timeLeft(soFar: SoFar): { seconds: number; isUpperBound: boolean };
}

const recordsOf = ({ cases, baselineCases = [] }: SoFar): Map<string, CaseResult> =>
  new Map([...cases, ...baselineCases].map((item) => [item.id, item]));

/** `groupLimit` is the most memory that one job may have. */
export function schedulerOf(plan: Plan, groupLimit: number): Scheduler {
  const budget = budgetOf(plan);
  const { leastRounds, owedRounds, suspectRounds } = budget;
  const verdictRounds = plan.matches.length > 0 ? leastRounds : Math.min(leastRounds, VERDICT_ROUNDS);
  const questions = questionsOf(plan, budget);
  const byCase = groupBy(questions, ({ cases }) => cases[0]);
  const jobs = groupsOf(timedCases(plan), groupLimit).map((cases) => ({
    cases,
    // Tables in different parts of a group share no round, and more rounds would not change that.
    asked: cases.flatMap((each) => byCase.get(each) ?? []).filter((one) => one.cases.every((it) => cases.includes(it))),
  }));
  const secondsLeft = ({ seconds }: SoFar): number =>
    budget.seconds - seconds - CLOSING.seconds - CLOSING.perCase * plan.cases.length;

  function costOf(cases: readonly RunnableCase[], records: Map<string, CaseResult>): number {
    return sumOf(cases, ({ case: item }) => {
      const record = records.get(item.id);
      return (record && isMeasured(record) && record.roundSeconds) || roundSeconds(item, budget.caseMs);
    });
  }

  /** The forecast after a round and the choice of the next one ask about the same cases. */
  let latest: { cases: SoFar['cases']; candidates: Candidate[] } | undefined;

  /** The jobs that still have a case to time. A case that is behind the others of its job catches up first. */
  function candidatesOf(soFar: SoFar): Candidate[] {
    if (latest?.cases === soFar.cases) return latest.candidates;
    const records = recordsOf(soFar);
    const had = (planned: RunnableCase): number => roundsHad(records.get(planned.case.id));
    function asItStands(question: Question): Question & { width: number } {
      const [first, second] = question.cases.flatMap(({ case: item }) => records.get(item.id) ?? []).filter(isMeasured);
      if (!first || (!second && question.cases.length > 1)) return { ...question, width: Number.POSITIVE_INFINITY };
      const isEarly = Math.min(...question.cases.map(had)) < leastRounds;
      return {
        ...question,
        width: isEarly ? Number.POSITIVE_INFINITY : widthOf(question, first, second),
        mostRounds: suspectRounds && isSuspected(question, first, second) ? suspectRounds : question.mostRounds,
      };
    }
    const candidates = jobs.flatMap(({ cases, asked }) => {
      const live = cases.filter((planned) => had(planned) < planned.mostRounds);
      if (live.length === 0) return [];
      const round = Math.min(...live.map(had));
      const wide = asked
        .filter((question) => question.cases.every((planned) => live.includes(planned)))
        .map(asItStands)
        .filter(({ width, precision }) => precision === 0 || width > precision);
      const open = wide.filter(({ mostRounds }) => round < mostRounds);
      const limit = Math.max(...live.map(({ mostRounds }) => mostRounds));
      const isHeadline = open.some((question) => question.isHeadline);
      return {
        cases: live.filter((planned) => had(planned) === round),
        round,
        seconds: costOf(live, records),
        questions: open.length,
        gain: round < verdictRounds ? 0 : sumOf(open, ({ width }) => Math.min(width, WIDEST)) / (2 * round + 1),
        owedRounds: Math.max(owedRounds, isHeadline && !budget.isAsked ? verdictRounds : 0),
        mostRounds: Math.min(Math.max(leastRounds, ...open.map(({ mostRounds }) => mostRounds)), limit),
        isHeadline,
        isCutShort: wide.length > open.length,
      };
    });
    latest = { cases: soFar.cases, candidates };
    return candidates;
  }

  /** Each study that has rounds to come, with how many, and what one takes. */
  function studiesOf({ studies }: SoFar): { name: string; had: number; rounds: number; seconds: number }[] {
    const timedRounds = plan.options.rounds ?? (plan.profile === 'smoke' ? leastRounds : STUDY_ROUNDS);
    return plan.studies.flatMap((name) => {
      const [{ timed, seconds }, state] = [named('study', name, STUDIES), studies.find((each) => each.name === name)];
      const had = state?.rounds ?? 0;
      const rounds = state?.status === 'failed' ? 0 : (timed ? timedRounds : 1) - had;
      return rounds > 0 ? { name, had, rounds, seconds: timed ? seconds / STUDY_ROUNDS : seconds } : [];
    });
  }

  /** The time that brings each job up to these rounds. */
  function secondsTo(candidates: readonly Candidate[], target: (job: Candidate) => number): number {
    const more = (job: Candidate): number => Math.max(Math.min(target(job), job.mostRounds) - job.round, 0);
    return sumOf(candidates, (job) => more(job) * job.seconds) + PROCESS_SECONDS * Math.max(0, ...candidates.map(more));
  }

  /** The headline, and then the jobs that narrow the most for their time. A job fits if the run would end nearer its budget with it. */
  function mostUseful(open: readonly Candidate[], left: number): Candidate[] {
    const isFirst = (job: Candidate): boolean =>
      job.isHeadline && job.gain > 0 && job.round * job.seconds < HEADLINE_SHARE * budget.seconds;
    const worth = (job: Candidate): number => job.gain / job.seconds;
    // Where the time allows all that is open, choosing would only cost more processes.
    const isAmple = secondsTo(open, ({ mostRounds }) => mostRounds) <= left;
    const chosen: Candidate[] = [];
    let taken = PROCESS_SECONDS;
    for (const job of open.toSorted((a, b) => Number(isFirst(b)) - Number(isFirst(a)) || worth(b) - worth(a))) {
      const others = chosen.filter((each) => !isFirst(each));
      const usual = sumOf(others, ({ gain }) => gain) / (PROCESS_SECONDS + sumOf(others, ({ seconds }) => seconds));
      const fits = (taken + job.seconds) / (chosen.length === 0 ? 2 : 1) <= left;
      if (!fits || !(isAmple || isFirst(job) || worth(job) >= LEAST_WORTH * usual)) continue;
      chosen.push(job);
      taken += job.seconds;
    }
    return chosen;
  }

  /** The jobs that can be brought up to a verdict: the headline, and then those with the most questions for their time. */
  function worthFinishing(candidates: readonly Candidate[], left: number): Candidate[] {
    const short = candidates.filter(({ round }) => round < verdictRounds);
    if (!Number.isFinite(left)) return short;
    const merit = (job: Candidate): number => job.questions / secondsTo([job], () => verdictRounds);
    const chosen: Candidate[] = [];
    for (const job of short.toSorted((a, b) => Number(b.isHeadline) - Number(a.isHeadline) || merit(b) - merit(a))) {
      const isOwed = job.owedRounds >= verdictRounds;
      // The reserve is kept only where there is something to narrow.
      const canNarrow = chosen.length > 0 || candidates.some(({ gain }) => gain > 0);
      const spare = canNarrow && job.seconds > RESERVE.costly * budget.seconds ? RESERVE.share * budget.seconds : 0;
      if (isOwed || secondsTo([...chosen, job], () => verdictRounds) <= left - spare) chosen.push(job);
    }
    return chosen;
  }

  function next(soFar: SoFar): Round | Ending {
    const [candidates, left] = [candidatesOf(soFar), secondsLeft(soFar)];
    const finishing = worthFinishing(candidates, left);
    const owed = candidates.filter((job) => job.round < job.owedRounds || finishing.includes(job));
    const open = candidates.filter(({ round, mostRounds }) => round < mostRounds);
    const chosen = owed.length > 0 ? owed : mostUseful(open, left);
    const studies = studiesOf(soFar).filter(({ had, seconds }) => had < owedRounds || seconds <= left);
    if (chosen.length + studies.length > 0)
      return { jobs: chosen.map(({ cases, round }) => ({ cases, round })), studies: studies.map(({ name }) => name) };
    if (open.length > 0) return 'time';
    const isPrecise = questions.some(({ precision }) => precision > 0) && !candidates.some((job) => job.isCutShort);
    return isPrecise ? 'precision' : 'rounds';
  }

  function timeLeft(soFar: SoFar): ReturnType<Scheduler['timeLeft']> {
    const candidates = candidatesOf(soFar);
    const studies = sumOf(studiesOf(soFar), ({ rounds, seconds }) => rounds * seconds);
    const least = studies + secondsTo(candidates, (job) => job.owedRounds);
    const most = studies + secondsTo(candidates, ({ mostRounds }) => mostRounds);
    return {
      seconds: Math.max(Math.min(most, budget.seconds - soFar.seconds), least),
      isUpperBound: most > least && questions.some(({ precision }) => precision > 0),
    };
  }

  return { budget, next, timeLeft };
}

export const NOTHING_YET: SoFar = { cases: [], studies: [], seconds: 0 };
