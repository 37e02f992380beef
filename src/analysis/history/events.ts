// Gathers the changes of single cases into events, and words them. The page uses this too.
import { at, groupBy, lastOf, unique } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import { bareCommit, shortCommit } from '../../results/revisions.ts';
import { median, tidy } from '../statistics/estimate.ts';
import { percent } from '../statistics/verdict.ts';
import type { HistoryEvent, Series, SlowChange, Step } from './series.ts';

type Cases = Series['cases'];

const logSize = ({ ratio }: { ratio: number }): number => Math.abs(Math.log(ratio));

/** Groups steps by their run and direction, the latest first. In each group, the largest step is the first. */
export function gathered(steps: readonly Step[], cases: Cases): Step[][] {
  const byId = new Map(cases.map((item) => [item.id, item]));
  const tableOf = ({ id }: Step): string | undefined => byId.get(id)?.table;
  const groups: Step[][] = [];
  const byRun = [...groupBy(steps, ({ run, ratio }) => (ratio > 1 ? run : -run)).values()];
  for (const own of byRun.sort((left, right) => right.length - left.length)) {
    // Noise can put a small step a run or two out. It then belongs with the more numerous steps of its table.
    const findHome = (step: Step): Step[] | undefined =>
      logSize(step) < 2 * Math.log(byId.get(step.id)?.hiddenStep ?? 1)
        ? groups.find((group) => {
            const { run, ratio } = at(group, 0);
            const isNear = Math.abs(run - step.run) <= 2 && ratio > 1 === step.ratio > 1 && group.length > own.length;
            return (
              isNear &&
              group.some((other) => tableOf(other) === tableOf(step)) &&
              group.every(({ id }) => id !== step.id)
            );
          })
        : undefined;
    const rest: Step[] = [];
    for (const step of own.sort((left, right) => logSize(right) - logSize(left))) (findHome(step) ?? rest).push(step);
    if (rest.length > 0) groups.push(rest);
  }
  return groups.sort((left, right) => at(right, 0).run - at(left, 0).run);
}

export const typicalRatio = (changes: readonly { ratio: number }[]): number =>
  tidy(median(changes.map(({ ratio }) => ratio)));

const formatDay = (date: string): string =>
  new Date(date).toLocaleDateString('en-GB', { dateStyle: 'long', timeZone: 'UTC' });

export function describeCases(tables: readonly string[], ids: readonly string[]): string {
  return ids.length === 1 ? at(ids, 0) : `${tables.join(', ')}, ${plural(ids.length, 'case')}`;
}

export const isNewCommit = ({ commit, lastGood }: Step): boolean =>
  Boolean(commit && lastGood.commit && bareCommit(commit) !== bareCommit(lastGood.commit));

export function describeCommits(step: Step): string {
  const before = step.lastGood.commit;
  const after = step.commit;
  if (!before || !after) return 'no commit was recorded';
  if (isNewCommit(step)) return `commits ${shortCommit(before)}..${shortCommit(after)}`;
  return `the commit did not change${`${before}${after}`.includes('-dirty') ? ', but there were uncommitted changes' : ''}`;
}

export function describeEvent(event: HistoryEvent): string {
  const { tables, cases, ratio, date, environment } = event;
  const more = environment.length > 0 ? ` (also changed: ${environment.join('; ')})` : '';
  return `${describeCases(tables, cases)}, ${ratio.toFixed(2)}x from ${formatDay(date)}; ${describeCommits(event)}${more}.`;
}

/** A sentence for each table and direction. */
export function describeDrifts(drifts: readonly SlowChange[], cases: Cases): string[] {
  const tables = new Map(cases.map(({ id, table }) => [id, table]));
  return [...groupBy(drifts, ({ id, ratio }) => `${ratio > 1} ${tables.get(id)}`).values()].map((own) => {
    const dates = own.flatMap(({ from, to }) => [from.date, to.date]).sort();
    const subject = describeCases([tables.get(own[0].id) ?? ''], unique(own.map(({ id }) => id)));
    return `${subject}: a drift to ${typicalRatio(own).toFixed(2)}x, from ${formatDay(at(dates, 0))} to ${formatDay(lastOf(dates))}, with no one commit to blame.`;
  });
}

/** What the search could not have seen: small steps in those of these cases that show no change, and any step at a change of method. */
export function describeLimits({ changePoints, drifts, runs }: Series, cases: Cases): string[] {
  const changed = new Set([...changePoints, ...drifts].map(({ id }) => id));
  const quiet = cases.filter(({ id }) => !changed.has(id));
  const hidden = quiet.flatMap(({ hiddenStep }) => hiddenStep ?? []);
  const typical = hidden.length > 0 ? percent(median(hidden) - 1) : undefined;
  const max = hidden.length > 0 ? percent(Math.max(...hidden) - 1) : undefined;
  const upgrade = runs.find(({ method }) => method !== runs[0]?.method);
  return [
    typical &&
      `No change point in ${plural(hidden.length, 'case')}. The noise could hide a step of ${typical} that lasts three runs${max === typical ? '' : `, or of ${max} in the noisiest case`}.`,
    hidden.length < quiet.length &&
      `Too few runs for ${plural(quiet.length - hidden.length, 'case')}: finding a step takes six.`,
    upgrade &&
      `hashbench changed how it measures on ${formatDay(upgrade.date)}. Times from before and after are not compared, so a step in that run is not seen.`,
  ].filter((line) => typeof line === 'string');
}
