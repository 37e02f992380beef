// Judges `run --baseline`. If the cache still holds a case's earlier table, that table joins the run and takes turns
// with the new one. Otherwise the case is compared with the times of stored runs.

import { type CaseInRun, withUpgrade } from '../analysis/gate/baseline.ts';
import { indexStoredRuns, storedRunFindings } from '../analysis/gate/compare.ts';
import { applyJudge, type Findings, type Verdict } from '../analysis/gate/judge.ts';
import { paired } from '../analysis/gate/paired.ts';
import { withDrift } from '../analysis/gate/stored.ts';
import { sharedRounds } from '../analysis/statistics/comparisons.ts';
import { at, groupBy } from '../common/collections.ts';
import { plural } from '../common/units.ts';
import type { Match, RunnableCase } from '../plan/case.ts';
import { isRunnable, type Plan } from '../plan/plan.ts';
import { isMeasured } from '../results/cases.ts';
import { identifyCode } from '../results/environment.ts';
import type { Result } from '../results/schema.ts';
import { keptSource } from './kept-tables.ts';

/** If a cached table takes this many times its stored time, it is assumed to run different code than it did in that run. */
const CHANGED_TABLE = 2;

/**
 * Pairs a case with the baseline run's table. If the code has changed since that run, it also pairs the
 * case with the oldest cached table, to find a slow drift.
 */
function findMatches(next: RunnableCase, earlier: readonly CaseInRun[], start: Result): Match[] {
  const { id, table } = next.case;
  const against = (storedRun: CaseInRun | undefined, role: string): Match[] => {
    const source = storedRun && keptSource(storedRun, next.source);
    if (!source) return [];
    const base = { ...next, source, case: { ...next.case, id: `${id} (${role})`, table: `${table} (${role})` } };
    return [{ id, next, base, date: storedRun.result.run.startedAt }];
  };
  const code = (storedRun: CaseInRun | undefined): string | undefined =>
    storedRun && identifyCode(storedRun.result, storedRun.item);
  const recent = against(earlier.at(-1), 'baseline');
  const known = [identifyCode(start, next.case), code(earlier.at(-1))];
  if (recent.length === 0 || known[0] === known[1]) return recent;
  const oldest = earlier.find((storedRun) => keptSource(storedRun, next.source));
  return known.includes(code(oldest)) ? recent : [...recent, ...against(oldest, 'oldest')];
}

/** `start` is the result that the run starts from. */
export function baselineMatches(plan: Plan, bases: readonly Result[], start: Result): Match[] {
  if (plan.options.gateOn?.includes('time') === false) return [];
  const storedRuns = indexStoredRuns(bases, start, plan.options);
  return plan.cases.filter(isRunnable).flatMap((next) => findMatches(next, storedRuns(next.case).earlier, start));
}

/** A verdict for each match whose two tables shared a round. */
function pairedVerdicts({ matches, options }: Plan, result: Result): Map<Match, Verdict> {
  const all = [...result.cases, ...(result.baselineCases ?? [])];
  const timed = new Map(all.filter(isMeasured).map((item) => [item.id, item]));
  const shared = matches.flatMap((match) => {
    const base = timed.get(match.base.case.id);
    const next = timed.get(match.id);
    const times = base && next && sharedRounds(base, next, result.run.seconds);
    return times?.base.length ? { id: match.id, ...times, match } : [];
  });
  const verdicts = applyJudge(paired, shared, options);
  return new Map(shared.map(({ match }, index) => [match, at(verdicts, index)]));
}

const timeIn = (result: Result | undefined, id: string): number =>
  result?.cases.find((item) => item.id === id)?.nsPerOp?.median ?? Number.NaN;

export function baselineFindings(plan: Plan, bases: readonly Result[], result: Result): Findings {
  const { verdicts, comparison } = storedRunFindings(bases, result, plan.options);
  const byId = groupBy(plan.matches, ({ id }) => id);
  const judged = pairedVerdicts(plan, result);
  const unpaired: string[] = [];
  function better(stored: Verdict): Verdict {
    const [recent, oldest] = (stored.verdict !== 'incomparable' && byId.get(stored.id)) || [];
    if (!recent) return stored;
    const verdict = judged.get(recent);
    const storedRun = bases.find(({ run }) => run.startedAt === recent.date);
    // A user's table may read a file or load a library that was not cached with it. The old and new tables then
    // both use the current file, and the pairing would hide a slowdown.
    const isSpoiled =
      ['javascript', 'native'].includes(recent.next.source.kind) &&
      verdict?.verdict !== 'slower' &&
      stored.verdict === 'slower' &&
      timeIn(result, stored.id) / timeIn(storedRun, stored.id) >= CHANGED_TABLE * (verdict?.ratio ?? 1);
    if (verdict && !isSpoiled) {
      const final = withDrift(verdict, oldest && judged.get(oldest), oldest?.date);
      const compared = bases.filter(({ run }) => run.startedAt === (final.isDrift ? oldest : recent)?.date);
      return withUpgrade(
        final,
        compared.map((base) => ({ result: base })),
        { result, item: recent.next.case },
      );
    }
    unpaired.push(stored.id);
    return stored;
  }
  const rounds = new Map(result.cases.map((item) => [item.id, item.rounds]));
  const final = verdicts.map((each) =>
    each.metric === 'time' ? { ...better(each), rounds: rounds.get(each.id) } : each,
  );
  const note = `In ${plural(unpaired.length, 'case')}, such as ${unpaired[0]}, the baseline's table no longer runs, or takes twice its stored time. It may use a file that was not kept with it, so the stored runs decide.`;
  return {
    verdicts: final,
    comparison: { ...comparison, notes: [...comparison.notes, ...(unpaired[0] ? [note] : [])] },
  };
}
