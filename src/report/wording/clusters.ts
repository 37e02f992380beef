// What the clustering study found, in words.

import { longestRun } from '../../analysis/model/longest-run.ts';
import { splitIntoGroups } from '../../common/collections.ts';
import { formatLoad, formatNumber } from '../../common/units.ts';
import type { Placement, SlotStrip } from '../../results/study-schema.ts';
import { list } from './words.ts';

export function describeStrip(strip: SlotStrip): string {
  return `${strip.table} at load ${formatLoad(strip.load)} has a run of ${longestRun(strip).length} full slots, and needs up to ${Math.max(...strip.probes)} probes to find a key.`;
}

/** A sentence for each size of table, the largest first. */
export function describePlacements(placements: readonly Placement[]): string[] {
  const largestFirst = placements.toSorted((left, right) => right.slots - left.slots || left.load - right.load);
  return splitIntoGroups(largestFirst, ({ table, slots }) => `${table} ${slots}`).map((rows) => {
    const [{ table, slots, trials }] = rows;
    const shown = [
      rows.findLast(({ failed }) => failed <= trials / 20),
      rows.find(({ failed }) => failed >= trials / 2),
      rows.find(({ failed }) => failed === trials) ?? rows.at(-1),
    ];
    const counts = rows
      .filter((row) => shown.includes(row))
      .map(
        ({ failed, load }, index) =>
          `${failed || 'none'}${index === 0 ? ' of them had failed' : ''} by load ${formatLoad(load)}`,
      );
    return `This run filled ${trials} ${table} tables of ${formatNumber(slots)} slots: ${list(counts)}.`;
  });
}
