// The warnings that are derived from a finished run's measurements.
import { cacheWarnings } from '../analysis/hardware/cache-warnings.ts';
import { MiB, plural } from '../common/units.ts';
import { heldBytes, isMeasured, payloadBytes } from '../results/cases.ts';
import type { Result } from '../results/schema.ts';

export function warningsAbout(result: Result): string[] {
  const measured = result.cases.filter(isMeasured);
  const refused = measured.filter((item) => item.refusedRounds > 0 || item.refusedDraws);
  const disturbed = measured.filter(
    (item) => (item.disturbedSamples ?? 0) > (item.samples ?? 0) / 2 && (item.entries ?? 0) < 2 ** 19,
  );
  const tooSmall = measured.filter((item) => (heldBytes(item) ?? Number.NaN) < payloadBytes(item));
  const mapping = measured.filter((item) => item.mapsPages);
  const uncounted = measured.filter((item) => item.bytesFrom && !item.bytesExact);
  const denied =
    result.run.pages === 'huge'
      ? measured.filter(
          (item) => (item.bytes ?? 0) > 4 * MiB && item.hugePageShare !== null && item.hugePageShare < 0.5,
        )
      : [];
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
    result.run.pages === 'huge' &&
      result.run.leftOut.pages &&
      `Huge pages could not be asked for: ${result.run.leftOut.pages}.`,
    denied.length > 0 &&
      `The kernel gave mostly small pages in ${plural(denied.length, 'case')}. Free some memory, or write 1 to /proc/sys/vm/compact_memory.`,
    ...ofTables.map(([what, why]) => `Left out: the ${what}, since ${why}.`),
    ...cacheWarnings(result),
  ].filter((warning) => typeof warning === 'string');
}
