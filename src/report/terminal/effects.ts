// The table of a setting's effects.
import { rivalName } from '../../analysis/summary/conditions.ts';
import { summariseSettings } from '../../analysis/summary/effects.ts';
import { at } from '../../common/collections.ts';
import { plural } from '../../common/units.ts';
import type { Result } from '../../results/schema.ts';
import { describeEnds, describeRatio, describeVerdict, nameChanges, nameSetting } from '../wording/effects.ts';
import { columns } from './text.ts';

/** Of each setting, unless every table is asked for. */
const MAX_ROWS = 12;

/** A block of lines for each setting that the run varied. */
export function effectTables(result: Result, isDetailed: boolean): string[][] {
  return summariseSettings(result).map((summary) => {
    const { shared, names } = nameChanges(summary, result);
    const rows = summary.changes.flatMap((change, index) =>
      change.map((effect, row) => [
        ...(names.length > 1 ? [row === 0 ? at(names, index) : ''] : []),
        rivalName(effect.item, effect.axis),
        describeEnds(effect),
        describeRatio(effect),
        describeVerdict(effect),
      ]),
    );
    const shown = isDetailed || rows.length <= MAX_ROWS + 1 ? rows : rows.slice(0, MAX_ROWS);
    return [
      `The effect of ${nameSetting(summary.axis)}${shared && `: ${shared}`}`,
      ...columns(shown, names.length > 1 ? 'llr' : 'lr'),
      ...(shown.length < rows.length
        ? [`  and ${plural(rows.length - shown.length, 'more effect')}, with --details`]
        : []),
    ];
  });
}
