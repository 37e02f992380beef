export const KiB = 1024;
export const MiB = 1024 * KiB;
export const GiB = 1024 * MiB;

export const clamp = (value: number, min: number, max: number): number => Math.max(Math.min(value, max), min);

export function nextPowerOfTwo(value: number): number {
  let power = 1;
  while (power < value) power *= 2;
  return power;
}

/** Three significant digits, without an exponent for large values. */
export function formatNumber(value: number): string {
  const size = Math.abs(value);
  if (size >= 99.95 || Number.isInteger(value)) return Math.round(value).toLocaleString('en-US');
  return size < 1e-3 ? value.toExponential(1) : value.toPrecision(3);
}

export function formatMaybe(value: number | null | undefined, unknown = ''): string {
  return typeof value === 'number' ? formatNumber(value) : unknown;
}

export function formatBytes(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
  const step = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  const scaled = bytes / 1024 ** step;
  return `${scaled < 100 ? Number(scaled.toPrecision(3)) : Math.round(scaled)} ${units[step]}`;
}

/** Abbreviates counts from 10,000 up: 29,491 becomes 29.5k. */
export function formatCount(count: number): string {
  return count < 1e4
    ? count.toLocaleString('en-US')
    : count.toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: 3 }).replace('K', 'k');
}

/** Formats a ratio with two decimals near 1, where they matter, and with fewer for larger ratios. */
export function formatRatio(ratio: number): string {
  if (ratio < 0.1) return ratio.toPrecision(2);
  if (ratio < 1.995) return ratio.toFixed(2);
  return ratio.toFixed(ratio < 19.95 ? 1 : 0);
}

export function formatSlots(slots: number): string {
  return Number.isInteger(Math.log2(slots)) ? `2^${Math.log2(slots)}` : String(slots);
}

export function formatLoad(load: number): string {
  return String(Number(load.toPrecision(4)));
}

export function formatSeconds(seconds: number): string {
  const whole = Math.max(Math.round(seconds), 1);
  if (whole < 60) return `${whole} s`;
  const minutes = Math.floor(whole / 60);
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Formats a size as it would be typed in a flag: 32M, 48K or 1000. */
export function formatSize(bytes: number): string {
  const step = [3, 2, 1].find((power) => bytes % 1024 ** power === 0) ?? 0;
  return `${bytes / 1024 ** step}${['', 'K', 'M', 'G'][step]}`;
}
