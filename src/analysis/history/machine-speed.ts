// Whether the machine itself ran at another speed, by the calibration kernels of two runs.

import { KiB } from '../../common/units.ts';
import type { MeasuredCase, Result } from '../../results/schema.ts';
import { median } from '../statistics/estimate.ts';
import { percent } from '../statistics/verdict.ts';

type Run = Pick<Result, 'run' | 'machine'>;

/** A table follows the kernels' common change only to within this share of it, and the shared cache's own within that. */
const ERROR = { common: 0.15, shared: 0.35 };

type Calibration = Result['run']['calibration'];

export function calibrationRatios(base: Calibration, next: Calibration): Record<string, number> {
  return Object.fromEntries(
    Object.entries(next).flatMap(([kernel, rounds]) => {
      const old = base[kernel];
      return rounds.length && old?.length ? [[kernel, median(rounds) / median(old)]] : [];
    }),
  );
}

/**
 * Each kernel's time in `next` over that in `base`. The kernels are hashbench's WebAssembly, so after a change of Node or
 * of hashbench they may run at another speed on the same machine, which a table need not feel. Then nothing is known.
 */
export function slowdowns(base: Run, next: Run): Record<string, number> {
  const software = ({ run, machine }: Run) => [machine.node, machine.v8, run.version, run.v8Flags?.join()];
  const before = software(base);
  const after = software(next);
  if (before.some((fact, index) => fact && after[index] && fact !== after[index])) return {};
  return calibrationRatios(base.run.calibration, next.run.calibration);
}

export const describeSlowdown = (ratio: number): string =>
  `${percent(Math.abs(ratio - 1))} ${ratio > 1 ? 'slower' : 'faster'}`;

/** Each kernel whose time moved by more than `minChange`, as a logarithm, with how far in words. */
export function notableSlowdowns(base: Run, next: Run, minChange: number): { kernel: string; words: string }[] {
  return Object.entries(slowdowns(base, next)).flatMap(([kernel, ratio]) =>
    Math.abs(Math.log(ratio)) > minChange ? { kernel, words: describeSlowdown(ratio) } : [],
  );
}

/**
 * How much the machine slowed this case, as a logarithm, and the standard error of that. It is the median of the
 * kernels, so that no one of them excuses or accuses a table. The shared cache bears only on larger tables.
 */
export function machineShift(item: MeasuredCase, byKernel: Record<string, number>): { shift: number; error: number } {
  const isSmall = (item.bytes ?? Number.POSITIVE_INFINITY) <= 256 * KiB;
  const logs = Object.entries(byKernel).flatMap(([kernel, ratio]) =>
    kernel === 'shared' && isSmall ? [] : Math.log(ratio),
  );
  if (logs.length === 0) return { shift: 0, error: 0 };
  const shift = median(logs);
  const disagreement = median(logs.map((log) => Math.abs(log - shift)));
  const shared = isSmall || !byKernel.shared ? 0 : Math.log(byKernel.shared) - shift;
  return { shift, error: Math.hypot(disagreement, ERROR.common * shift, ERROR.shared * shared) };
}
