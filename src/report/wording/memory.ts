// The sentence on memory that leads the gate's verdicts, whether or not bytes are gated on.
import { LEAKED_BYTES } from '../../analysis/gate/memory.ts';
import { plural } from '../../common/units.ts';
import type { Change } from '../../results/gate-schema.ts';

/** Names the worst rise in memory, if there is any. A leak is worse than any other. */
export function describeMemoryRise(changes: readonly Change[]): string | undefined {
  const rises = changes.flatMap(({ id, metrics, counts = [] }) => {
    const bytes = metrics.find(({ metric, verdict }) => metric === 'bytes' && verdict === 'slower');
    const isLeak = counts.some(({ name, before, after }) => name === LEAKED_BYTES && after > before);
    return bytes ? { id, ...bytes, isLeak } : [];
  });
  const [worst] = rises.toSorted(
    (left, right) => Number(right.isLeak) - Number(left.isLeak) || (right.ratio ?? 0) - (left.ratio ?? 0),
  );
  if (!worst) return undefined;
  const lead = `Memory ${worst.isLeak ? 'leaks, and ' : ''}rose in ${rises.length} of ${plural(changes.length, 'case')}.`;
  return worst.reason ? `${lead} In ${worst.id}, ${worst.reason}.` : lead;
}
