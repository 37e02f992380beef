import { geometricMean, racesOf, relativeTime } from '../../analysis/ranking.ts';
import { groupBy, unique } from '../../collections.ts';
import { contestant, isMeasured } from '../../results/cases.ts';
import type { CaseResult } from '../../results/schema.ts';
import { plural } from '../../units.ts';
import { type Child, element, section, table } from './dom.ts';
import { badge, type Looks } from './looks.ts';

const READING =
  "A cell is a table's time over the fastest's, as a geometric mean of the cases that it ran; paler is faster. " +
  'Bold: it won or tied every one, and = marks a tie. Tables that ran different cases met different rivals.';

export function heatmap(cases: readonly CaseResult[], looks: Looks): Child {
  const single = cases.filter((item) => !item.concurrent);
  const all = racesOf(single.length > 0 ? single : cases);
  // A table that ran alone would be the fastest for nothing.
  const races = all.some((race) => race.ranked.length > 1) ? all.filter((race) => race.ranked.length > 1) : all;
  const entries = races.flatMap((race) => [...race.ranked, ...race.unranked].map((item) => ({ race, item })));
  const workloads = unique(entries.map(({ item }) => item.workload));

  function cell(own: typeof entries): Child {
    const timed = own.flatMap(({ race, item }) => (isMeasured(item) ? [{ race, item }] : []));
    if (own.some(({ item }) => item.status === 'failed')) return element('span', { className: 'cell bad' }, 'failed');
    if (timed.length === 0)
      return (
        own.length > 0 && element('span', { className: 'cell note', title: String(own[0]?.item.reason) }, 'infeasible')
      );
    const relative = geometricMean(timed.map(({ race, item }) => relativeTime(item, race)));
    const led = timed.filter(({ race, item }) => race.leaders.includes(item));
    const ties = led.filter(({ race }) => race.leaders.length > 1).length;
    const leads = led.length === timed.length;
    const title = `${plural(timed.length, 'case')}: ${plural(led.length - ties, 'win')}, ${plural(ties, 'tie')}`;
    const made = element(
      'span',
      { className: leads ? 'cell lead' : 'cell', title },
      `${leads && ties > 0 ? '= ' : ''}${relative.toFixed(2)}×`,
    );
    made.style.background = `rgb(213 94 0 / ${Math.min(0.04 + 0.26 * Math.log2(relative), 0.7)})`;
    return made;
  }

  const rows = [...groupBy(entries, ({ item }) => contestant(item))].map(([name, own]) => [
    badge(name, looks(own[0].item.table)),
    ...workloads.map((workload) => cell(own.filter(({ item }) => item.workload === workload))),
  ]);
  return (
    rows.length > 0 &&
    section(
      'heatmap',
      'Tables against workloads',
      READING,
      table(['', ...workloads], rows, 'l'.padEnd(workloads.length + 1, 'r')),
    )
  );
}
