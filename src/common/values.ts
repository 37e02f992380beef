// How users write values, in flags and in configs alike.

import { sumOf } from './collections.ts';
import { describeThrown } from './errors.ts';
import { formatBytes, formatSlots, GiB, KiB, nextPowerOfTwo } from './units.ts';

const DECIMAL = /^(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;

function toNumber(written: unknown): number {
  if (typeof written === 'number') return written;
  return typeof written === 'string' && DECIMAL.test(written.trim()) ? Number(written) : Number.NaN;
}

function share(written: unknown): number {
  const isPercent = typeof written === 'string' && written.endsWith('%');
  return isPercent ? Number((toNumber(written.slice(0, -1)) / 100).toPrecision(12)) : toNumber(written);
}

/** Also reads 2^20, and a number that ends in k, M or G. `kilo` is what k stands for. */
function parseScaled(written: unknown, kilo: 1000 | 1024): number {
  const [, exponent] = /^2(?:\^|\*\*)(\d+)$/.exec(String(written)) ?? [];
  const [, digits, unit = ''] = /^([\d.]+)([kmg])$/i.exec(String(written)) ?? [];
  if (digits) return Number((Number(digits) * kilo ** ' kmg'.indexOf(unit.toLowerCase())).toPrecision(15));
  return exponent ? 2 ** Number(exponent) : toNumber(written);
}

function quote(written: unknown): string {
  return typeof written === 'string' ? JSON.stringify(written) : describeThrown(written);
}

function refuse(written: unknown, wanted: string): never {
  throw new Error(`expected ${wanted}, not ${quote(written)}`);
}

export const isRecord = (written: unknown): written is Record<string, unknown> =>
  typeof written === 'object' && written !== null && !Array.isArray(written);

type Parser<Value> = (written: unknown) => Value;

/** A parser of the numbers that `isValid` accepts, which `wanted` describes. */
function numbers(wanted: string, isValid: (value: number) => boolean, read = toNumber): Parser<number> {
  return (written) => {
    const value = read(written);
    return isValid(value) ? value : refuse(written, wanted);
  };
}

export const text: Parser<string> = (written) =>
  typeof written === 'string' && written !== '' ? written : refuse(written, 'text');

/** A machine's name. It heads a row of a grid, so it is one short line. */
export const label: Parser<string> = (written) => {
  const name = typeof written === 'string' ? written.trim() : '';
  return /^\P{Cc}{1,100}$/u.test(name) ? name : refuse(written, 'a name of 1 to 100 characters, on one line');
};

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

export const truth: Parser<boolean> = (written) =>
  typeof written === 'boolean' ? written : refuse(written, 'true or false');

export function yesOrNo(written: unknown): boolean {
  const answer = ['no', 'yes', 'false', 'true'].indexOf(String(written));
  return answer >= 0 ? answer % 2 === 1 : refuse(written, 'yes, no or no,yes');
}

const isWholeIn = (min: number, max: number) => (value: number) =>
  Number.isInteger(value) && value >= min && value <= max;

export const whole = (min: number, max: number): Parser<number> =>
  numbers(`a whole number from ${min} to ${max}`, isWholeIn(min, max));

/** A count, so 1M is a million. */
export function count(min: number, max = 2 ** 28): Parser<number> {
  const wanted = `a whole number from ${min} to ${formatSlots(max)}, written 897, 1M or 2^20`;
  return numbers(wanted, isWholeIn(min, max), (written) => parseScaled(written, 1000));
}

export function millions(choices: readonly number[]): Parser<number> {
  return numbers(
    `one of ${choices.map((choice) => `${choice / 1e6}M`).join(', ')}, whose answers are published`,
    (value) => choices.includes(value),
    (written) => parseScaled(written, 1000),
  );
}

export function slots(written: unknown): number {
  const value = parseScaled(written, 1024);
  if (!(value >= 8)) refuse(written, 'a power of two from 8 up, written 65536, 2^16 or 64k');
  if (value > 2 ** 40)
    throw new Error(`${quote(written)} slots are too large for WebAssembly's 4 GiB of memory; use 2^28 or fewer`);
  const above = nextPowerOfTwo(value);
  if (above === value) return value;
  throw new Error(
    `${quote(written)} is not a power of two; use ${formatSlots(above / 2)} or ${formatSlots(above)}, and set the entries with the load`,
  );
}

export function bytes(min: number, max: number): Parser<number> {
  const wanted = `a size from ${formatBytes(min)} to ${formatBytes(max)}, written 48K or 32M`;
  return numbers(wanted, isWholeIn(min, max), (written) =>
    Math.round(parseScaled(String(written).replace(/^([\d.]+) ?([kmg]?)(?:i?b)?$/i, '$1$2'), 1024)),
  );
}

export const MAX_VALUE_BYTES = 4096;

export const valueBytes = numbers(
  `4, or a multiple of 8 up to ${MAX_VALUE_BYTES}`,
  (value) => value === 4 || (value % 8 === 0 && value > 0 && value <= MAX_VALUE_BYTES),
);

export function cacheSizes(written: unknown): number[] {
  const sizes = [written]
    .flat()
    .flatMap((item) => String(item).split(','))
    .map((item) => bytes(KiB, 16 * GiB)(item.trim()));
  const isRising = sizes.length > 0 && sizes.every((size, index) => size >= (sizes[index - 1] ?? 0));
  return isRising ? sizes : refuse(written, 'the caches from L1 up, as in 48K,2M,300M');
}

const UNIT_SECONDS: Record<string, number> = { d: 86400, h: 3600, m: 60, s: 1 };
/** A number and its unit, as in "30m" or "1 hour". */
const TIME_PART =
  /([\d.]+(?:e[-+]?\d+)?) ?(d(?:ays?)?|h(?:(?:ou)?rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?)(?![a-z]) ?/gi;

/** Reads a number of seconds, a time in parts such as 1h30m or "1 h 30 min", or Slurm's 1:30:00. */
function toSeconds(written: unknown): number {
  if (typeof written !== 'string') return toNumber(written);
  const time = written.trim().replace(/^(\d+):([0-5]\d):([0-5]\d)$/, '$1h$2m$3s');
  if (time.replaceAll(TIME_PART, '') !== '') return toNumber(time);
  return sumOf(
    [...time.matchAll(TIME_PART)],
    ([, count, unit = '']) => toNumber(count) * (UNIT_SECONDS[unit.charAt(0).toLowerCase()] ?? Number.NaN),
  );
}

export const seconds = numbers(
  'seconds above 0 and up to a million, written 90 or 1m30s',
  (value) => value > 0 && value <= 1e6,
  toSeconds,
);

export const duration = numbers(
  'a time from 1s to 168h, written 30s, 10m or 1h30m',
  (value) => value >= 1 && value <= 168 * 3600,
  toSeconds,
);

export const precision = numbers(
  'a share above 0 and below 100%, written 2% or 0.02',
  (part) => part > 0 && part < 1,
  share,
);

/** Chaining takes loads above 1. */
export const load = numbers('a load above 0 and up to 8, written 0.9 or 90%', (part) => part > 0 && part <= 8, share);

export function threshold(written: unknown): number {
  const value = share(written);
  const isShare = value >= 0 && (value < 1 || String(written).endsWith('%'));
  return isShare ? value : refuse(written, 'a share, written 5% or 0.05');
}

export interface Shard {
  index: number;
  count: number;
}

export function shard(written: unknown): Shard {
  const [index = 0, count = 0] = (/^(\d+)\/(\d+)$/.exec(String(written)) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count && count <= 10000) return { index, count };
  return refuse(written, 'K/N with K from 1 to N and N up to 10000, as in 2/8');
}
