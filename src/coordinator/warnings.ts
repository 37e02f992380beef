// The warnings that are derived from a finished run's measurements.
import { cacheWarnings } from '../analysis/hardware/cache-warnings.ts';
import { sharedRounds } from '../analysis/statistics/comparisons.ts';
import { lacksHugePages, MIN_HUGE_SHARE } from '../analysis/statistics/effects.ts';
import { unique } from '../common/collections.ts';
import { MiB, plural } from '../common/units.ts';
import { toFlagName } from '../results/axes.ts';
import { heldBytes, isMeasured, payloadBytes } from '../results/cases.ts';
import type { MeasuredCase, Result } from '../results/schema.ts';
import { listSettingPairs } from '../results/settings.ts';

/** The flags of the varied settings that have a pair of cases without a round in common. */
function listSettingsApart({ cases, run }: Result): string[] {
  const pairs = run.varied ? listSettingPairs(cases.filter(isMeasured), run.varied) : [];
  const apart = pairs.filter(({ item, against }) => sharedRounds(against, item).base.length === 0);
  return unique(apart.map(({ axis }) => `--${toFlagName(axis)}`));
}

export function warningsAbout(result: Result): string[] {
  const measured = result.cases.filter(isMeasured);
  const refused = measured.filter((item) => item.refusedRounds > 0 || item.refusedDraws);
  const disturbed = measured.filter(
    (item) => (item.disturbedSamples ?? 0) > (item.samples ?? 0) / 2 && (item.entries ?? 0) < 2 ** 19,
  );
  const tooSmall = measured.filter((item) => (heldBytes(item) ?? Number.NaN) < payloadBytes(item));
  const mapping = measured.filter((item) => item.mapsPages);
  const uncounted = measured.filter((item) => item.bytesFrom && !item.bytesExact);
  const isDenied = (item: MeasuredCase): boolean =>
    result.run.pages === 'huge' && (item.bytes ?? 0) > 4 * MiB && (item.hugePageShare ?? 1) < MIN_HUGE_SHARE;
  const denied = measured.filter((item) => lacksHugePages(item) || isDenied(item));
  const apart = listSettingsApart(result);
  const ofTables = Object.entries(result.run.leftOut).filter(([what]) => what.includes(' of '));
  return [
    refused.length > 0 &&
      `In ${plural(refused.length, 'case')}, such as ${refused[0]?.id}, some draws could not place the keys; the times are of the other draws. Use a stronger hash or a lower load.`,
    tooSmall.length > 0 &&
      `In ${plural(tooSmall.length, 'case')}, such as ${tooSmall[0]?.id}, the bytes are fewer than the keys and values take. Either the table compresses them, or some of its memory was not seen.`,
    uncounted.length > 0 &&
      `In ${plural(uncounted.length, 'case')}, such as ${uncounted[0]?.id}, the system shows more memory than was allocated, as with static arrays or reserved addresses. The bytes are the system's figure, and not exact.`,
    mapping.length > 0 &&
      `In ${plural(mapping.length, 'case')}, such as ${mapping[0]?.id}, the table calls mmap while it is timed. It pays for new pages, while tables that use malloc get their old ones back. To compare them as equals, allocate with malloc.`,
    disturbed.length > 0 &&
      `In ${plural(disturbed.length, 'case')} the system interrupted most turns. Stop other programs, or leave a core free for them.`,
    result.run.pages.includes('huge') &&
      result.run.leftOut.pages &&
      `Huge pages could not be asked for: ${result.run.leftOut.pages}.`,
    denied.length > 0 &&
      `The system gave mostly small pages in ${plural(denied.length, 'case')} that asked for huge ones, such as ${denied[0]?.id}. Check that transparent huge pages are on, free some memory, or write 1 to /proc/sys/vm/compact_memory.`,
    apart.length > 0 &&
      `The values of ${apart.join(' and ')} did not all take turns, so some of their effects are not known. Their tables may not fit in the memory together: use fewer tables or values, or smaller sizes.`,
    ...ofTables.map(([what, why]) => `Left out: the ${what}, since ${why}.`),
    ...cacheWarnings(result),
  ].filter((warning) => typeof warning === 'string');
}
