// Which cases differ in their settings alone. The plan, the scheduler and the analysis all pair them by these rules.
import { splitIntoGroups } from '../common/collections.ts';
import { formatSlots } from '../common/units.ts';
import { EFFECT_AXES, type EffectAxis } from './axes.ts';
import { type Dimensions, workKey } from './cases.ts';
import type { CaseResult } from './schema.ts';

type Identified = Dimensions & Pick<CaseResult, 'id' | 'table' | 'hash'>;

/** Two cases of one table that differ in this setting alone. `against` has its first value. */
export interface SettingPair<Item> {
  axis: EffectAxis;
  item: Item;
  against: Item;
}

/** Where the slots were given, the load chooses the entries. With `--entries` or a file of keys, it chooses the slots. */
function withoutLoad({ id, workload, slots, load }: Identified): Pick<Dimensions, 'slots' | 'load'> {
  const hasGivenSlots = id.includes(`/${workload}/${formatSlots(slots)}/${load}`);
  return hasGivenSlots ? { slots, load: 0 } : { slots: 1, load: Math.round(slots * load) };
}

/** A case's work with these settings left out. It is for making keys, and describes no real case. */
export function withoutSettings(item: Identified, settings: readonly string[]): Dimensions {
  const changes = settings.map((name) => (name === 'load' ? withoutLoad(item) : { [name]: undefined }));
  return Object.assign({}, item, ...changes);
}

/** The cases of each table that differ in this setting alone, in the order in which its values were given. */
export function groupBySetting<Item extends Identified>(items: readonly Item[], axis: EffectAxis): [Item, ...Item[]][] {
  const keyOf = (item: Item): string =>
    JSON.stringify([item.table, axis === 'hash' || item.hash, workKey(withoutSettings(item, [axis]))]);
  return splitIntoGroups(items, keyOf).filter((same) => same.length > 1);
}

/** `varied` are the settings whose values take turns. */
export function listSettingPairs<Item extends Identified>(
  items: readonly Item[],
  varied: readonly string[] = [],
): SettingPair<Item>[] {
  return EFFECT_AXES.filter((axis) => axis === 'hash' || varied.includes(axis)).flatMap((axis) =>
    groupBySetting(items, axis).flatMap(([against, ...others]) => others.map((item) => ({ axis, item, against }))),
  );
}
