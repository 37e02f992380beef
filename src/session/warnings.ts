// Warnings that only the measurements can give.
import { disagrees } from '../analysis/cache-levels.ts';
import { formatBytes, MiB, plural } from '../common/units.ts';
import { isMeasured } from '../results/cases.ts';
import type { Result } from '../results/schema.ts';

export function warningsAbout(result: Result): string[] {
  const measured = result.cases.filter(isMeasured);
  const refused = measured.filter((item) => item.refusedRounds > 0);
  const disturbed = measured.filter(
    (item) => (item.disturbedSamples ?? 0) > (item.samples ?? 0) / 2 && (item.entries ?? 0) < 2 ** 19,
  );
  const denied =
    result.run.pages === 'huge'
      ? measured.filter(
          (item) => (item.bytes ?? 0) > 4 * MiB && item.hugePageShare !== null && item.hugePageShare < 0.5,
        )
      : [];
  // A brief curve takes so little time that one busy program can spoil all of its passes.
  const sizeRemedy = result.run.leftOut.bandwidth
    ? 'That was a short measurement: confirm it with "hashbench machine".'
    : 'Go by the measurement.';
  return [
    refused.length > 0 &&
      `In ${plural(refused.length, 'case')}, such as ${refused[0]?.id}, some draws could not place the keys; the times are of the other draws. Use a stronger hash or a lower load.`,
    disturbed.length > 0 &&
      `In ${plural(disturbed.length, 'case')} the system interrupted most samples. Stop other programs, or leave a core free for them.`,
    result.run.pages === 'huge' &&
      result.run.leftOut.pages &&
      `Huge pages could not be asked for: ${result.run.leftOut.pages}.`,
    denied.length > 0 &&
      `The kernel gave mostly small pages in ${plural(denied.length, 'case')}. Free some memory, or write 1 to /proc/sys/vm/compact_memory.`,
    ...result.machine.caches
      .filter(disagrees)
      .map(
        (cache) =>
          `L${cache.level} is reported as ${formatBytes(cache.reportedBytes ?? 0)} and measures ${formatBytes(cache.measuredBytes ?? 0)}. ${sizeRemedy}`,
      ),
  ].filter((warning) => typeof warning === 'string');
}
