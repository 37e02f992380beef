// How users write values, in flags and in configs alike.

import { describeThrown } from './errors.ts';
import { formatBytes, formatSlots, GiB, KiB, nextPowerOfTwo } from './units.ts';

const DECIMAL = /^(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;

function toNumber(written: unknown): number {
  if (typeof written === 'number') return written;
  return typeof written === 'string' && DECIMAL.test(written.trim()) ? Number(written) : Number.NaN;
}

function show(written: unknown): string {
  return typeof written === 'string' ? JSON.stringify(written) : describeThrown(written);
}

export function text(written: unknown): string {
  if (typeof written === 'string' && written !== '') return written;
  throw new Error(`expected text, not ${show(written)}`);
}

/** A name, or a number from 1. */
export const column = (written: unknown): string =>
  typeof written === 'number' ? String(whole(1, 1e4)(written)) : text(written);

/** A list whose order and spaces mean nothing, in one spelling. */
export const sortedList = (written: unknown): string =>
  text(written)
    .trim()
    .split(/\s*,\s*/)
    .sort()
    .join();

export function truth(written: unknown): boolean {
  if (typeof written === 'boolean') return written;
  throw new Error(`expected true or false, not ${show(written)}`);
}

export function whole(least: number, most: number): (written: unknown) => number {
  return (written) => {
    const value = toNumber(written);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new Error(`expected a whole number from ${least} to ${most}, not ${show(written)}`);
  };
}

export function seconds(written: unknown): number {
  const value = toNumber(written);
  if (value > 0 && value <= 1e6) return value;
  throw new Error(`expected seconds above 0 and up to a million, not ${show(written)}`);
}

const UNIT_SECONDS: Record<string, number> = { s: 1, sec: 1, m: 60, min: 60, h: 3600 };

/** In seconds, which a bare number is too. */
export function duration(written: unknown): number {
  const [, count, unit = 's'] = /^(.+?) ?(s|sec|m|min|h)?$/i.exec(String(written).trim()) ?? [];
  const value = toNumber(count) * (UNIT_SECONDS[unit.toLowerCase()] ?? 1);
  if (value >= 1 && value <= 7 * 24 * 3600) return value;
  throw new Error(`expected a time from 1s to 168h, written 30s, 10m or 2h, not ${show(written)}`);
}

export function precision(written: unknown): number {
  const value = share(written);
  if (value > 0 && value < 1) return value;
  throw new Error(`expected a share above 0 and below 100%, written 2% or 0.02, not ${show(written)}`);
}

export function slots(written: unknown): number {
  const [, exponent] = /^2(?:\^|\*\*)(\d+)$/.exec(String(written)) ?? [];
  const [, count, unit = ''] = /^([\d.]+)([kmg])$/i.exec(String(written)) ?? [];
  const value = exponent
    ? 2 ** Number(exponent)
    : count
      ? Number(count) * 1024 ** ' kmg'.indexOf(unit.toLowerCase())
      : toNumber(written);
  if (!(value >= 8))
    throw new Error(`expected a power of two from 8 up, written 65536, 2^16 or 64k, not ${show(written)}`);
  if (value > 2 ** 40)
    throw new Error(`${show(written)} slots are too large for WebAssembly's 4 GiB of memory; use 2^28 or fewer`);
  const above = nextPowerOfTwo(value);
  if (above === value) return value;
  throw new Error(
    `${show(written)} is not a power of two; use ${formatSlots(above / 2)} or ${formatSlots(above)}, and set the entries with the load`,
  );
}

/** A count, so 1M is a million. */
function countFrom(least: number): (written: unknown) => number {
  return (written) => {
    const [, exponent] = /^2(?:\^|\*\*)(\d+)$/.exec(String(written)) ?? [];
    const [, digits, unit = ''] = /^([\d.]+)([kmg])$/i.exec(String(written)) ?? [];
    const value = exponent
      ? 2 ** Number(exponent)
      : digits
        ? Number(`${digits}e${3 * ' kmg'.indexOf(unit.toLowerCase())}`)
        : toNumber(written);
    if (Number.isInteger(value) && value >= least && value <= 2 ** 28) return value;
    throw new Error(`expected a whole number from ${least} to 2^28, written 897, 1M or 2^20, not ${show(written)}`);
  };
}

export const entries = countFrom(1);
export const count = countFrom(0);

export function valueBytes(written: unknown): number {
  const value = toNumber(written);
  if (value === 4 || (value % 8 === 0 && value > 0 && value <= 256)) return value;
  throw new Error(`expected 4, or a multiple of 8 up to 256, not ${show(written)}`);
}

function share(written: unknown): number {
  const isPercent = typeof written === 'string' && written.endsWith('%');
  return isPercent ? Number((toNumber(written.slice(0, -1)) / 100).toPrecision(12)) : toNumber(written);
}

/** Chaining takes loads above 1. */
const HIGHEST_LOAD = 8;

export function load(written: unknown): number {
  const value = share(written);
  if (value > 0 && value <= HIGHEST_LOAD) return value;
  throw new Error(`expected a load above 0 and up to ${HIGHEST_LOAD}, written 0.9 or 90%, not ${show(written)}`);
}

export function threshold(written: unknown): number {
  const value = share(written);
  if (value >= 0 && (value < 1 || String(written).endsWith('%'))) return value;
  throw new Error(`expected a share, written 5% or 0.05, not ${show(written)}`);
}

export function millions(choices: readonly number[]): (written: unknown) => number {
  return (written) => {
    const value = /^\d+m$/i.test(String(written)) ? Number.parseInt(String(written), 10) * 1e6 : toNumber(written);
    if (choices.includes(value)) return value;
    throw new Error(
      `expected one of ${choices.map((choice) => `${choice / 1e6}M`).join(', ')}, whose answers are published, not ${show(written)}`,
    );
  };
}

export interface Shard {
  index: number;
  count: number;
}

export function shard(written: unknown): Shard {
  const [index = 0, count = 0] = (/^(\d+)\/(\d+)$/.exec(String(written)) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count && count <= 10000) return { index, count };
  throw new Error(`expected K/N with K from 1 to N and N up to 10000, as in 2/8, not ${show(written)}`);
}

export function maps(written: unknown): number {
  if (entries(written) <= 2 ** 20) return entries(written);
  throw new Error(`expected at most 2^20 maps, not ${show(written)}`);
}

export function yesOrNo(written: unknown): boolean {
  const answer = ['no', 'yes', 'false', 'true'].indexOf(String(written));
  if (answer >= 0) return answer % 2 === 1;
  throw new Error(`expected yes, no or no,yes, not ${show(written)}`);
}

export function bytes(least: number, most: number): (written: unknown) => number {
  return (written) => {
    const [, digits, unit = ''] = /^([\d.]+) ?([kmg]?)(?:i?b)?$/i.exec(String(written)) ?? [];
    const value = Math.round(Number(digits) * 1024 ** ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase()));
    if (value >= least && value <= most) return value;
    throw new Error(
      `expected a size from ${formatBytes(least)} to ${formatBytes(most)}, written 48K or 32M, not ${show(written)}`,
    );
  };
}

export function cacheSizes(written: unknown): number[] {
  const sizes = [written]
    .flat()
    .flatMap((item) => String(item).split(','))
    .map((item) => bytes(KiB, 16 * GiB)(item.trim()));
  if (sizes.length > 0 && sizes.every((size, index) => size >= (sizes[index - 1] ?? 0))) return sizes;
  throw new Error(`expected the caches from L1 up, as in 48K,2M,300M, not ${show(written)}`);
}
