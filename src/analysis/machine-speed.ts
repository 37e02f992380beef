// Whether the machine itself ran at another speed, by the calibration kernels of two runs.

import { KiB } from '../common/units.ts';
import type { MeasuredCase, Result } from '../results/schema.ts';
import { median } from './estimate.ts';

type Calibration = Result['run']['calibration'];

/** Each kernel's time in `next` over that in `base`. */
export function slowdowns(base: Calibration, next: Calibration): Record<string, number> {
  return Object.fromEntries(
    Object.entries(next).flatMap(([kernel, rounds]) =>
      rounds.length && base[kernel]?.length ? [[kernel, median(rounds) / median(base[kernel])]] : [],
    ),
  );
}

/** The most that the machine can have slowed this case, and sped it. The shared cache bears only on larger tables. */
export function slowdownRange(
  item: MeasuredCase,
  byKernel: Record<string, number>,
): { slowest: number; fastest: number } {
  const isSmall = (item.bytes ?? Number.POSITIVE_INFINITY) <= 256 * KiB;
  const ratios = Object.entries(byKernel).flatMap(([kernel, ratio]) => (kernel === 'shared' && isSmall ? [] : ratio));
  return { slowest: Math.max(1, ...ratios), fastest: Math.min(1, ...ratios) };
}
