// The shape of a latency curve: where it is flat, and where it steps up. Nothing here knows of caches.

import { at, lastOf, range } from '../../common/collections.ts';
import type { Curve } from '../../results/machine-schema.ts';
import { median } from '../statistics/estimate.ts';

/** On a plateau, twice the size takes at most this many times as long. */
const FLAT = 1.3;
const POINTS_PER_OCTAVE = 8;

export interface Plateau {
  /** Evenly spaced on a logarithmic axis. */
  points: Curve;
  /** The median latency, and that of the first and of the last octave. */
  ns: number;
  entryNs: number;
  exitNs: number;
}

export const typicalNs = (points: Curve): number => median(points.map((point) => point.ns));

/** Noise only adds time, and a larger set is never faster, so each point is lowered to the least after it. */
export function smooth(curve: Curve): Curve {
  const sorted = curve.toSorted((left, right) => left.bytes - right.bytes);
  return sorted.map(({ bytes }, index) => ({ bytes, ns: Math.min(...sorted.slice(index).map((point) => point.ns)) }));
}

/** Between two points the curve is taken as straight on logarithmic axes. */
export function latencyAt(curve: Curve, bytes: number): number {
  const index = curve.findIndex((point) => point.bytes >= bytes);
  if (index <= 0) return (index === 0 ? at(curve, 0) : lastOf(curve)).ns;
  const below = at(curve, index - 1);
  const above = at(curve, index);
  return below.ns * (above.ns / below.ns) ** (Math.log(bytes / below.bytes) / Math.log(above.bytes / below.bytes));
}

/** The size at which the curve passes a latency that lies between its least and its greatest. */
export function sizeAt(curve: Curve, ns: number): number {
  const index = curve.findIndex((point) => point.ns > ns);
  const below = at(curve, index - 1);
  const above = at(curve, index);
  return below.bytes * (above.bytes / below.bytes) ** ((ns - below.ns) / (above.ns - below.ns));
}

/** The curve at even steps, so that the sizes at which it happened to be measured carry no weight. */
export function resample(curve: Curve): Curve {
  const from = at(curve, 0).bytes;
  return range(Math.round(POINTS_PER_OCTAVE * Math.log2(lastOf(curve).bytes / from)) + 1).map((step) => {
    const bytes = from * 2 ** (step / POINTS_PER_OCTAVE);
    return { bytes, ns: latencyAt(curve, bytes) };
  });
}

export function makePlateau(points: Curve): Plateau {
  return {
    points,
    ns: typicalNs(points),
    entryNs: typicalNs(points.slice(0, POINTS_PER_OCTAVE + 1)),
    exitNs: typicalNs(points.slice(-POINTS_PER_OCTAVE - 1)),
  };
}

/** Each stretch of a resampled curve in which every octave is flat. */
export function findPlateaus(even: Curve): Plateau[] {
  const isFlatFrom = (index: number): boolean =>
    index >= 0 && (even[index + POINTS_PER_OCTAVE]?.ns ?? Number.POSITIVE_INFINITY) <= FLAT * at(even, index).ns;
  return range(even.length)
    .filter((index) => isFlatFrom(index) && !isFlatFrom(index - 1))
    .map((start) => {
      let end = start;
      while (isFlatFrom(end + 1)) end++;
      return makePlateau(even.slice(start, end + POINTS_PER_OCTAVE + 1));
    });
}
