// The effects of the settings that took turns: a chart of ratios for each setting.
import * as Plot from '@observablehq/plot';
import { rivalName } from '../../analysis/summary/conditions.ts';
import { type SettingSummary, summariseSettings } from '../../analysis/summary/effects.ts';
import { at, unique } from '../../common/collections.ts';
import { formatRatio } from '../../common/units.ts';
import { describeEnds, describeRatio, describeVerdict, nameChanges, nameSetting } from '../wording/effects.ts';
import { capitalised } from '../wording/words.ts';
import { type Child, folded, section, table } from './dom.ts';
import { figure, panels, ratioScale } from './figure.ts';
import { rowLayout } from './groups.ts';
import { estimateColumns } from './metrics.ts';
import type { View } from './view.ts';

/** A chart has this many changes of its setting. The table has them all. */
const MAX_CHANGES = 12;
const HEADING_PIXELS = 24;
const ROW_PIXELS = 18;

function effectFigure(summary: SettingSummary, { result, looks }: View): Child {
  const { shared, names } = nameChanges(summary, result);
  const points = summary.changes.slice(0, MAX_CHANGES).flatMap((change, index) =>
    change
      .filter(({ isWithheld }) => !isWithheld)
      .map((effect) => ({
        ...effect.ratio,
        effect,
        group: capitalised(at(names, index)),
        name: rivalName(effect.item, effect.axis),
        colour: looks(effect.item.table).colour,
        title: `${effect.item.id}\n${describeEnds(effect)}\n${describeRatio(effect)}: ${describeVerdict(effect)}`,
      })),
  );
  if (points.length === 0) return null;
  const rows = unique(points.map(({ name }) => name));
  const groups = unique(points.map(({ group }) => group));
  const layout = rowLayout(rows);
  const groupHeight = ROW_PIXELS * rows.length + HEADING_PIXELS;
  const place = { y: 'name', fy: 'group' };
  const ends = points.flatMap(({ ratio, low, high }) => [low ?? ratio, high ?? ratio]);
  const more = summary.changes.length > MAX_CHANGES ? ` (the first ${MAX_CHANGES} of ${summary.changes.length})` : '';
  return figure(`The effect of ${nameSetting(summary.axis)}${shared && `: ${shared}`}${more}`, {
    ...layout,
    height: 48 + groups.length * groupHeight,
    marginTop: 22,
    marginRight: 116,
    fy: { domain: groups, axis: null, paddingInner: HEADING_PIXELS / groupHeight },
    x: { ...ratioScale('ratio of times', ends), quantity: 'ratio of times' },
    rows: points.map(({ name, group, effect: { item, against, ratio } }) => ({
      table: name,
      group,
      case: item.id,
      against: against.id,
      ...estimateColumns('ratio of times', { ...ratio, median: ratio.ratio }),
      verdict: ratio.verdict,
      'ns per operation': item.nsPerOp.median,
      'ns per operation (against)': against.nsPerOp.median,
    })),
    marks: [
      Plot.text(groups, {
        fy: String,
        frameAnchor: 'top-left',
        dx: 4 - Number(layout.marginLeft),
        dy: -14,
        fontWeight: 600,
      }),
      Plot.ruleX([1]),
      Plot.ruleY(points, { ...place, x1: 'low', x2: 'high', stroke: 'colour', strokeWidth: 2 }),
      Plot.dot(points, { ...place, x: 'ratio', fill: 'colour', title: 'title', tip: true }),
      Plot.text(points, {
        ...place,
        text: ({ ratio, verdict }) => `${formatRatio(ratio)}× ${verdict}`,
        frameAnchor: 'right',
        textAnchor: 'start',
        dx: 6,
      }),
    ],
  });
}

function effectTable(summary: SettingSummary, { result }: View): Child {
  const { shared, names } = nameChanges(summary, result);
  const rows = summary.changes.flatMap((change, index) =>
    change.map((effect) => [
      names[index] || shared,
      rivalName(effect.item, effect.axis),
      describeEnds(effect),
      describeRatio(effect),
      describeVerdict(effect),
    ]),
  );
  return folded(
    `Every effect of ${nameSetting(summary.axis)}`,
    table(['case', 'table', 'time', 'ratio', 'verdict'], rows, 'llrrl'),
  );
}

export function effectsSection(view: View): Child {
  const summaries = summariseSettings(view.result);
  if (summaries.length === 0) return null;
  return section(
    'effects',
    'What does each setting do to each table?',
    "Each dot is a table's time over its own time at the setting's first value, from rounds in which the two took turns. Its line is the 95% interval, and left of 1 is faster.",
    panels(summaries, (summary) => effectFigure(summary, view)),
    summaries.map((summary) => effectTable(summary, view)),
  );
}
