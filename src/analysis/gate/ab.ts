// Compares the two tables of an `ab` run, and gives a verdict for each case and metric.

import { groupBy } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { isMeasured } from '../../results/cases.ts';
import { listNewFailures, pairedCases, type TablePair } from '../../results/pairs.ts';
import { borrowedNotes } from '../../results/revisions.ts';
import type { Result } from '../../results/schema.ts';
import { sharedRounds } from '../statistics/comparisons.ts';
import { countVerdicts } from './counts.ts';
import { applyJudge, type Findings, incomparableCase, type Verdict } from './judge.ts';
import { paired } from './paired.ts';
import { PAIR_METRICS, type Rules, recorded } from './rules.ts';

const OUT_OF_TIME = 'the time ran out before it was timed; give it more --time';
const SAME_CODE = 'Both sides are the same code in these cases, so any difference is noise.';
const STOPPED = 'the run was stopped before it was timed';

/** Whatever differs between two runs of the same code is noise. One round gives no ratio worth showing. */
function asUnchanged(verdict: Verdict): Verdict {
  if (verdict.verdict === 'incomparable') return verdict;
  const { id, metric, low } = verdict;
  const same = { verdict: 'same', reason: metric === 'time' ? 'the same code' : null } as const;
  return metric === 'time' && low !== null
    ? { ...verdict, ...same }
    : { id, metric, basis: 'exact', ratio: 1, low: null, high: null, ...same };
}

/** `unchanged` has the ids of the cases in which both tables run the same code. */
export function pairFindings(
  result: Result,
  pair: TablePair,
  rules: Rules,
  unchanged: ReadonlySet<string> = new Set(),
): Findings {
  const pairs = pairedCases(result, pair);
  const timed = pairs.flatMap(({ id, base, next }) => {
    if (!isMeasured(base) || !isMeasured(next)) return [];
    const times = sharedRounds(base, next, result.run.seconds);
    const sides = { earlier: [{ result, place: 0, item: base }], now: { result, place: 1, item: next } };
    return times.base.length > 0 ? { id, ...times, ...sides } : [];
  });
  const timedIds = new Set(timed.map(({ id }) => id));
  // A case that the base cannot run has no baseline, and fails no job. Where no case has one, their rows say why.
  const isAnyRun = pairs.some(({ base }) => base.status !== 'infeasible');
  const baseless = pairs.filter(
    ({ base, next }) => isAnyRun && base.status === 'infeasible' && next.status !== 'failed',
  );
  const impossible = baseless.flatMap(({ next }) => (isMeasured(next) ? [] : next));
  const untimed = pairs
    .filter((each) => !timedIds.has(each.id) && !baseless.includes(each))
    .flatMap(({ id, base, next }) => {
      const absent = [next, base].find((item) => !isMeasured(item));
      const reason = absent ? `${absent.table} is ${absent.status}: ${absent.reason}` : 'the two shared no round';
      return incomparableCase(id, reason, rules);
    });
  const unreached = (result.run.untimed ?? [])
    .filter((id) => id.startsWith(`${pair[1]}/`))
    .flatMap((id) => incomparableCase(id, result.run.complete ? OUT_OF_TIME : STOPPED, rules));
  const isSameCode = timed.length > 0 && timed.every(({ id }) => unchanged.has(id));
  const judged = [...applyJudge(paired, timed, rules), ...countVerdicts(timed, rules)];
  const { notes, ...settings } = recorded(
    rules,
    PAIR_METRICS,
    pairs.map(({ id, next }) => ({ id, leftOut: next.leftOut })),
  );
  return {
    verdicts: [...judged.map((each) => (unchanged.has(each.id) ? asUnchanged(each) : each)), ...untimed, ...unreached],
    comparison: {
      ...settings,
      added: baseless.flatMap(({ id, next }) => (isMeasured(next) ? id : [])),
      missing: [],
      lost: pairs.flatMap(({ id, base, next }) =>
        isMeasured(base) && next.status === 'infeasible' ? { id, reason: next.reason } : [],
      ),
      newlyFailing: listNewFailures(result, pair),
      notes: [
        `Each ratio is ${pair[1]} over ${pair[0]}.`,
        ...(isSameCode ? [SAME_CODE, ...borrowedNotes(result.tables)] : []),
        ...[...groupBy(impossible, ({ workload, reason }) => `${workload}: ${reason}`)].map(
          ([why, same]) => `Neither table can run ${plural(same.length, 'case')} of ${why}.`,
        ),
        ...notes,
      ],
    },
  };
}
