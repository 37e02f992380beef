// Judges `run --baseline`. If the cache still holds a case's earlier table, the old and new tables are timed
// in pairs. Otherwise the case is compared with the times of stored runs (nights).

import { unique } from '../common/collections.ts';
import { plural } from '../common/units.ts';
import type { Sighting } from '../gate/baseline.ts';
import { nightFindings, storedTimes } from '../gate/compare.ts';
import type { CountedCase } from '../gate/counts.ts';
import type { Findings, Verdict } from '../gate/judge.ts';
import { WEEK } from '../gate/noise.ts';
import { withDrift } from '../gate/stored.ts';
import type { RunnableCase } from '../plan/case.ts';
import { groupKey } from '../plan/groups.ts';
import { pairsFor, roundsWithin } from '../plan/rounds.ts';
import { isMeasured } from '../results/cases.ts';
import { codeOf } from '../results/environment.ts';
import type { Result } from '../results/schema.ts';
import { keptSource } from './kept-tables.ts';
import { confirmed, type Match, type Retiming, withTimes } from './retiming.ts';

/** Paired timing gets as many rounds as `ab` would, if they fit in this time. It never gets fewer than the run itself had. */
const PAIRING_SECONDS = 60;
/** If a cached table takes this many times its stored time, it is assumed to run different code than it did on that night. */
const CHANGED_TABLE = 2;

/** `storedRatio` is the new run's time divided by the time that was stored on `date`. */
type DatedMatch = Match & { date: string; storedRatio: number };

/**
 * Pairs a case with the baseline night's table. If the code has changed since that night, it also pairs the
 * case with the oldest cached table, to find a slow drift.
 */
function matchesOf({ id, earlier, now }: CountedCase, next: RunnableCase): DatedMatch[] {
  const against = (night: Sighting | undefined, role: string): DatedMatch[] => {
    const source = night && keptSource(night, next.source);
    if (!source) return [];
    const base = {
      ...next,
      source,
      case: { ...next.case, id: `${id} (${role})`, table: `${now.item.table} (${role})` },
    };
    const storedRatio = now.item.nsPerOp.median / night.item.nsPerOp.median;
    return [{ id, next, base, date: night.result.run.startedAt, storedRatio }];
  };
  const code = (night: Sighting | undefined): string | undefined => night && codeOf(night.result, night.item);
  const recent = against(earlier.at(-1), 'baseline');
  const known = [code(now), code(earlier.at(-1))];
  if (recent.length === 0 || known[0] === known[1]) return recent;
  const oldest = earlier.find((night) => keptSource(night, next.source));
  return known.includes(code(oldest)) ? recent : [...recent, ...against(oldest, 'oldest')];
}

async function pairedTimes(
  retiming: Retiming,
  cases: readonly CountedCase[],
  stored: readonly Verdict[],
): Promise<Verdict[]> {
  const { plan } = retiming;
  const byCase = cases.map((each) => {
    const next = retiming.planned(each.id);
    return next ? matchesOf(each, next) : [];
  });
  const matches = byCase.flat();
  if (matches.length === 0) return [];
  const affordable = roundsWithin(
    PAIRING_SECONDS,
    matches.flatMap(({ base, next }) => [base, next]),
    plan.profile,
  );
  const own = Math.max(...matches.map(({ next }) => next.rounds));
  const rounds = plan.options.rounds ?? Math.max(Math.min(pairsFor(plan, matches.length), affordable), own);
  retiming.say(
    `Timing ${plural(unique(matches.map(({ id }) => id)).length, 'case')} in pairs with the baseline's tables, in ${plural(rounds, 'round')}...`,
  );
  const verdicts = await retiming.confirm(await retiming.timeMatches(matches, rounds));
  const slower = new Set(stored.filter(({ verdict }) => verdict === 'slower').map(({ id }) => id));
  /**
   * A user's table may read a file or load a library that was not cached with it. The old and new tables then
   * both use the current file, and the pairing would hide a slowdown.
   */
  const isSpoiled = ({ id, next, storedRatio }: DatedMatch, { verdict, ratio }: Verdict): boolean =>
    ['javascript', 'native'].includes(next.source.kind) &&
    verdict !== 'slower' &&
    slower.has(id) &&
    storedRatio >= CHANGED_TABLE * (ratio ?? 1);
  const unpaired: string[] = [];
  const times = byCase.flatMap(([recent, oldest]) => {
    const verdict = recent && verdicts.get(recent);
    if (verdict && !isSpoiled(recent, verdict)) return withDrift(verdict, oldest && verdicts.get(oldest), oldest?.date);
    if (recent) unpaired.push(recent.id);
    return [];
  });
  if (unpaired.length > 0)
    retiming.say(
      `In ${plural(unpaired.length, 'case')}, such as ${unpaired[0]}, the baseline's table no longer runs, or takes twice its stored time. It may use a file that was not kept with it, so the stored nights decide.`,
    );
  return times;
}

/** Times the suspects that could not be paired with an earlier table again, and compares the new times with the stored nights. */
async function retimedAlone(
  retiming: Retiming,
  cases: readonly CountedCase[],
  suspects: ReadonlySet<string>,
): Promise<Verdict[]> {
  if (suspects.size === 0) return [];
  const own = cases.filter(({ id }) => suspects.has(id));
  // The other cases of a suspect's group run too, because they shared the CPU caches with it in the baseline.
  const groups = new Set(own.map(({ now }) => groupKey(now.item)));
  const neighbours = retiming.result.cases.flatMap(
    (item) => (isMeasured(item) && groups.has(groupKey(item)) && retiming.planned(item.id)) || [],
  );
  const rounds = retiming.confirmingRounds(suspects.size, neighbours);
  // If most recent nights timed only the first draw, that same draw is timed here, so that the luck of the draw cancels out.
  const hasOneDraw = ({ result }: Sighting): boolean => !result.run.redraws;
  const week = own.flatMap(({ earlier }) => earlier.slice(-WEEK));
  const isOneDraw = 2 * week.filter(hasOneDraw).length > week.length;
  const again = await retiming.time(neighbours, rounds, isOneDraw);
  const measured = new Map(again.cases.filter(isMeasured).map((item) => [item.id, item]));
  // The other cases stay in the comparison, since they show how noisy the night is.
  const updated = cases.map((each) => {
    const { nsPerOp, rounds: times } = measured.get(each.id) ?? {};
    if (!nsPerOp || !times) return each;
    const earlier = isOneDraw && each.earlier.some(hasOneDraw) ? each.earlier.filter(hasOneDraw) : each.earlier;
    return {
      ...each,
      earlier,
      now: { ...each.now, result: again, item: { ...each.now.item, nsPerOp, rounds: times } },
    };
  });
  return storedTimes(updated, retiming.plan.options)
    .filter(({ id }) => suspects.has(id) && measured.has(id))
    .map((verdict) => ({ ...confirmed(verdict, rounds), rounds: measured.get(verdict.id)?.rounds }));
}

export async function baselineFindings(retiming: Retiming, bases: readonly Result[]): Promise<Findings> {
  const { result, plan } = retiming;
  const first = nightFindings(bases, result, plan.options);
  if (!first.comparison.gateOn.includes('time')) return first;
  const stored = first.verdicts.filter(({ metric }) => metric === 'time');
  const paired = await pairedTimes(retiming, first.cases, stored);
  const suspects = new Set(stored.filter((verdict) => retiming.isSuspect(verdict)).map(({ id }) => id));
  for (const { id } of paired) suspects.delete(id);
  const alone = await retimedAlone(retiming, first.cases, suspects);
  // The findings are computed again, because a case may have failed while it was measured again.
  return withTimes(nightFindings(bases, result, plan.options), [...paired, ...alone]);
}
