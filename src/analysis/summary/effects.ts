// What a run over settings opens with: each setting's effect on each table, and whether the winner changes.
import { at, splitIntoGroups } from '../../common/collections.ts';
import { EFFECT_AXES, type EffectAxis } from '../../results/axes.ts';
import { workKey } from '../../results/cases.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { groupBySetting } from '../../results/settings.ts';
import { type Effect, lacksHugePages, listEffects } from '../statistics/effects.ts';
import { findContrasts, judgeContrasts, type Outcome } from './conditions.ts';
import type { Ranking } from './ranking.ts';
import { byMerit } from './subject.ts';

/** One change of a setting, on one piece of work, with an effect for each table. */
export type Change = [Effect, ...Effect[]];

export interface SettingSummary {
  axis: EffectAxis;
  changes: Change[];
  /** The one to say first. */
  leading: Change;
  /** The rankings that show whether the winner changes, and what they show. */
  contrasts: Ranking[][];
  outcome: Outcome | undefined;
}

/** The settings that the run was asked to vary, without any that applied to none of its cases. */
export const variedAxes = ({ run, cases }: Result): EffectAxis[] =>
  EFFECT_AXES.filter((axis) => run.varied?.includes(axis) && cases.some((item) => item[axis] !== cases[0]?.[axis]));

/** It is chosen by what was asked, and never by the size of its effect: the other settings' first values, the first workload, the largest tables and the last value. */
function chooseLeading(changes: Change[], effects: readonly Effect[]): Change {
  const isChanged = (item: MeasuredCase): boolean => effects.some((effect) => effect.item === item);
  const { workload } = at(changes, 0)[0].item;
  const best = byMerit(changes.toReversed(), (change) => [
    !isChanged(change[0].against),
    change[0].item.workload === workload,
    change[0].against.entries ?? 0,
  ]);
  return at(best, 0);
}

export function summariseSettings(result: Result): SettingSummary[] {
  const axes = variedAxes(result);
  const effects = axes.length > 0 ? listEffects(result).filter(({ axis }) => axes.includes(axis)) : [];
  return axes.flatMap((axis) => {
    const changeOf = ({ item, against }: Effect): string =>
      JSON.stringify([workKey(item), workKey(against), axis === 'hash' && [item.hash, against.hash]]);
    const changes = splitIntoGroups(
      effects.filter((effect) => effect.axis === axis),
      changeOf,
    );
    if (changes.length === 0) return [];
    const contrasts = findContrasts(result, axis).filter(
      (ways) => axis !== 'pages' || !ways.some(({ ranked }) => ranked.some(lacksHugePages)),
    );
    const outcome = judgeContrasts(result, axis, contrasts);
    return { axis, changes, leading: chooseLeading(changes, effects), contrasts, outcome };
  });
}

/** The cases of a table that could not take this value of the setting, though it ran with the first. */
export function findRefusals({ cases }: Result, [{ axis, item, against }]: Change) {
  const isAt = (each: Result['cases'][number], like: MeasuredCase): boolean =>
    workKey(each) === workKey(like) && (axis !== 'hash' || each.hash === like.hash);
  return groupBySetting(cases, axis).flatMap((same) =>
    same.some((each) => each.status === 'ok' && isAt(each, against))
      ? same.filter((each) => each.status === 'infeasible' && isAt(each, item))
      : [],
  );
}
