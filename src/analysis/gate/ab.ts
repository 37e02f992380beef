// Compares the two tables of an `ab` run, and gives a verdict for each case and metric.

import { isMeasured } from '../../results/cases.ts';
import { identifyCode } from '../../results/environment.ts';
import { pairedCases, type TablePair } from '../../results/pairs.ts';
import type { CaseResult, Result } from '../../results/schema.ts';
import { sharedRounds } from '../statistics/comparisons.ts';
import { countVerdicts } from './counts.ts';
import { applyJudge, type Findings, incomparableCase } from './judge.ts';
import { paired } from './paired.ts';
import { PAIR_METRICS, type Rules, recorded, withoutSide } from './rules.ts';

export function pairFindings(result: Result, pair: TablePair, rules: Rules): Findings {
  const pairs = pairedCases(result, pair);
  const timed = pairs.flatMap(({ id, base, next }) => {
    if (!isMeasured(base) || !isMeasured(next)) return [];
    const times = sharedRounds(base, next, result.run.seconds);
    const sides = { earlier: [{ result, place: 0, item: base }], now: { result, place: 1, item: next } };
    return times.base.length > 0 ? { id, ...times, ...sides } : [];
  });
  const timedIds = new Set(timed.map(({ id }) => id));
  const untimed = pairs
    .filter(({ id }) => !timedIds.has(id))
    .flatMap(({ id, base, next }) => {
      const absent = [next, base].find((item) => !isMeasured(item));
      const reason = absent ? `${absent.table} is ${absent.status}: ${absent.reason}` : 'the two shared no round';
      return incomparableCase(id, reason, rules);
    });
  const unreached = (result.run.untimed ?? [])
    .filter((id) => id.startsWith(`${pair[1]}/`))
    .flatMap((id) => incomparableCase(id, 'the time ran out before it was timed; give it more --time', rules));
  const code = (item: CaseResult): string => identifyCode(result, item) ?? withoutSide(item.table);
  const isSameCode =
    timed.length > 0 && pairs.every(({ id, base, next }) => !timedIds.has(id) || code(base) === code(next));
  const { notes, ...settings } = recorded(rules, PAIR_METRICS, pairs);
  return {
    verdicts: [...applyJudge(paired, timed, rules), ...countVerdicts(timed, rules), ...untimed, ...unreached],
    comparison: {
      ...settings,
      added: [],
      missing: [],
      lost: pairs.flatMap(({ id, base, next }) =>
        isMeasured(base) && next.status === 'infeasible' ? { id, reason: next.reason } : [],
      ),
      newlyFailing: pairs
        .filter(({ base, next }) => next.status === 'failed' && base.status !== 'failed')
        .map(({ next }) => next.id),
      notes: [
        `Each ratio is ${pair[1]} over ${pair[0]}.`,
        ...(isSameCode ? ['Both sides are the same code, so any difference is noise.'] : []),
        ...notes,
      ],
    },
  };
}
