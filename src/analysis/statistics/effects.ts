// What one setting does to a table's time, from the rounds in which its values took turns.
import type { MeasuredCase, Result } from '../../results/schema.ts';
import type { SettingPair } from '../../results/settings.ts';
import { compareAllPairs, type Ratio, sharedRounds } from './comparisons.ts';

/** With less than this share of a table in huge pages, its time is not a time in huge pages. */
export const MIN_HUGE_SHARE = 0.5;

export interface Effect extends SettingPair<MeasuredCase> {
  /** The time of `item` over that of `against`. */
  ratio: Ratio;
  /** True when the system did not give the huge pages that one of the two asked for. The pair then has no interval and no verdict. */
  isWithheld: boolean;
}

export const lacksHugePages = ({ pages, hugePageShare }: MeasuredCase): boolean =>
  pages === 'huge' && (hugePageShare ?? 0) < MIN_HUGE_SHARE;

const WITHHELD = { low: null, high: null, verdict: 'inconclusive', reason: 'the system gave no huge pages' } as const;

export function listEffects(result: Result): Effect[] {
  const { settingPairs, ratio } = compareAllPairs(result);
  return settingPairs
    .filter(({ item, against }) => sharedRounds(against, item).base.length > 0)
    .map((pair) => {
      const measured = ratio(pair.item, pair.against);
      const isWithheld = pair.axis === 'pages' && [pair.item, pair.against].some(lacksHugePages);
      return { ...pair, isWithheld, ratio: isWithheld ? { ratio: measured.ratio, ...WITHHELD } : measured };
    });
}
