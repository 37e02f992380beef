// The hash `mix`, on several integer keys at once. Each function writes what `hashFor` gives for keys that lie `step` bytes apart.
import { Seeds } from '../../hashes/hasher';
import { MIX_FIRST, MIX_SECOND, WIDE_FIRST, WIDE_SECOND } from '../../hashes/mix';
import { LEAST_HASH } from './groups';

/**
 * Four copies of a word, by way of a spare address. V8 would make a plain splat again at every turn of a loop.
 * @inline
 */
function heldSplat(word: u32, spare: usize): v128 {
  store<u32>(spare, word);
  return v128.load32_splat(spare);
}

/** @inline */
function mixFour(keys: usize, step: usize, before: v128, between: v128, first: v128, second: v128): v128 {
  let words = step === 4 ? v128.load(keys) : lowHalves(v128.load(keys), v128.load(keys, 16));
  words = i32x4.mul(v128.xor(v128.xor(words, before), i32x4.shr_u(words, 16)), first);
  words = i32x4.mul(v128.xor(v128.xor(words, between), i32x4.shr_u(words, 13)), second);
  return v128.xor(words, i32x4.shr_u(words, 16));
}

/**
 * Eight keys a step. It may read and write up to seven words too many, which both have room for.
 * @inline
 */
export function mixEights(keys: usize, step: usize, hashes: usize, end: usize): void {
  const before = heldSplat(u32(Seeds.firstA), hashes);
  const between = heldSplat(u32(Seeds.firstB), hashes);
  const first = heldSplat(MIX_FIRST, hashes);
  const second = heldSplat(MIX_SECOND, hashes);
  const least = heldSplat(LEAST_HASH, hashes);
  for (; hashes < end; hashes += 32, keys += 8 * step) {
    v128.store(hashes, i8x16.max_u(mixFour(keys, step, before, between, first, second), least));
    v128.store(hashes, i8x16.max_u(mixFour(keys + 4 * step, step, before, between, first, second), least), 16);
  }
}

/** @inline */
export function lowHalves(first: v128, second: v128): v128 {
  return i32x4.shuffle(first, second, 0, 2, 4, 6);
}

/** @inline */
export function highHalves(first: v128, second: v128): v128 {
  return i32x4.shuffle(first, second, 1, 3, 5, 7);
}

/**
 * The two u64 keys that start at `keys`, and lie `step` bytes apart.
 * @inline
 */
function twoKeys(keys: usize, step: usize): v128 {
  return step === 8 ? v128.load(keys) : v128.load64_lane(keys + step, v128.load64_zero(keys), 1);
}

/**
 * The high halves of four 64-bit products, each of a word's halves and a factor's. SIMD has fast products only of 32 bits.
 * @inline
 */
function highProducts(low: v128, high: v128, factorLow: v128, factorHigh: v128): v128 {
  const carried = highHalves(i64x2.extmul_low_i32x4_u(low, factorLow), i64x2.extmul_high_i32x4_u(low, factorLow));
  return i32x4.add(carried, i32x4.add(i32x4.mul(low, factorHigh), i32x4.mul(high, factorLow)));
}

/**
 * `mixWide` on four u64 keys a step, with their low halves in one vector and their high halves in another.
 * @inline
 */
export function mixWideFours(keys: usize, step: usize, hashes: usize, end: usize): void {
  const beforeLow = heldSplat(u32(Seeds.firstA), hashes);
  const beforeHigh = heldSplat(u32(u64(Seeds.firstA) >> 32), hashes);
  const betweenLow = heldSplat(u32(Seeds.firstB), hashes);
  const betweenHigh = heldSplat(u32(u64(Seeds.firstB) >> 32), hashes);
  const firstLow = heldSplat(u32(WIDE_FIRST), hashes);
  const firstHigh = heldSplat(u32(WIDE_FIRST >> 32), hashes);
  const secondLow = heldSplat(u32(WIDE_SECOND), hashes);
  const secondHigh = heldSplat(u32(WIDE_SECOND >> 32), hashes);
  const least = heldSplat(LEAST_HASH, hashes);
  for (; hashes < end; hashes += 16, keys += 4 * step) {
    const first = twoKeys(keys, step);
    const last = twoKeys(keys + 2 * step, step);
    let high = highHalves(first, last);
    let low = v128.xor(v128.xor(lowHalves(first, last), beforeLow), high);
    high = highProducts(low, v128.xor(high, beforeHigh), firstLow, firstHigh);
    low = v128.xor(v128.xor(i32x4.mul(low, firstLow), betweenLow), high);
    v128.store(hashes, i8x16.max_u(highProducts(low, v128.xor(high, betweenHigh), secondLow, secondHigh), least));
  }
}
