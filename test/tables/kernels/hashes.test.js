// Each family against its definition, in BigInt.
import { describe, expect, test } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { Random } from '../../../src/common/random.ts';
import { openFamily } from '../../../src/tables/family.ts';
import { workspace } from '../../support/tables.js';

const P31 = 2n ** 31n - 1n;
const P61 = 2n ** 61n - 1n;
const P89 = 2n ** 89n - 1n;
const wordsAt = (words, at, count) =>
  range(count).reduce((sum, i) => sum + (BigInt(words[at + i]) << BigInt(32 * i)), 0n);
const digits = (key, bits, count) => range(count).map((i) => BigInt.asUintN(bits, key >> BigInt(bits * i)));
const polynomial = (count) => (words, key, width) =>
  range(count).reduce((sum, i) => (sum * key + wordsAt(words, 4 * i, 4)) % (width === 32 ? P61 : P89), 0n);
const rolling = (words, bytes) =>
  bytes.reduce((sum, byte, i) => sum + (BigInt(byte) + 1n) * wordsAt(words, 0, 2) ** BigInt(i), 0n) % P61;
const dot = (words, parts) => parts.reduce((sum, digit, i) => sum + digit * wordsAt(words, 2 * i, 2), 0n) % P31;

const DEFINITIONS = {
  identity: (_, key) => key,
  'multiply-shift': (words, key, width) =>
    BigInt.asUintN(width, wordsAt(words, 0, width / 32) * key) >> BigInt(width - 32),
  'multiply-mod-prime': polynomial(2),
  'polynomial-2': polynomial(2),
  'polynomial-5': polynomial(5),
  'polynomial-32': polynomial(32),
  tabulation: (words, key, width) =>
    digits(key, 8, width / 8).reduce((sum, byte, i) => sum ^ BigInt(words[256 * i + Number(byte)]), 0n),
  'dot-product': (words, key) => dot(words, digits(key, 30, 3)),
  rolling: (words, key, width) => rolling(words, digits(key, 8, width / 8)),
};

describe.each([32, 64])('u%i keys', (width) => {
  const random = new Random(1, width);
  const edges = [0n, 1n, P31, P31 + 1n, 2n ** 32n - 1n, 2n ** 32n, P61 - 1n, P61, P61 + 1n, 2n ** 63n, -2n, -1n];
  const keys = [...edges, ...range(50).map(() => (BigInt(random.word()) << 32n) + BigInt(random.word()))].map((key) =>
    BigInt.asUintN(width, key),
  );

  function open(hash) {
    const family = openFamily(hash, `u${width}`, workspace);
    const address = workspace.reserve(8 * keys.length);
    if (width === 32) workspace.words(address, keys.length).set(keys.map(Number));
    else workspace.longs(address, keys.length).set(keys);
    const hashAll = family.on({ address, count: keys.length });
    const expected = () =>
      keys.map((key) => Number(BigInt.asUintN(32, DEFINITIONS[hash](family.parameters, key, width))));
    return { family, check: () => expect([...hashAll()]).toEqual(expected()) };
  }

  test.each(Object.keys(DEFINITIONS))('%s', (hash) => {
    const { family, check } = open(hash);
    for (const seed of range(10)) {
      family.draw(seed);
      check();
    }
  });

  test('polynomials with coefficients at the edges of the field', () => {
    const { family, check } = open('polynomial-5');
    const prime = width === 32 ? P61 : P89;
    const extremes = [0n, 1n, prime - 1n, prime - 2n, (2n ** 64n - 1n) % prime, 2n ** 64n % prime];
    for (const _ of range(300)) {
      family.parameters.set(range(5).flatMap(() => digits(extremes[random.below(6)], 32, 4).map(Number)));
      check();
    }
  });
});

test.each(['rolling', 'dot-product'])('%s on strings of every length to 40', (hash) => {
  const family = openFamily(hash, 'string', workspace);
  family.draw(3);
  for (const length of range(41)) {
    const address = workspace.reserve(64);
    const bytes = range(length).map((i) => 255 - 7 * (i % 3));
    workspace.bytes(address, 64).fill(0xaa).set(bytes, 8);
    workspace.words(address, 2).set([address + 4, length]);
    const whole = bytes.reduce((sum, byte, i) => sum + (BigInt(byte) << BigInt(8 * i)), 0n);
    const expected =
      hash === 'rolling'
        ? rolling(family.parameters, bytes)
        : dot(family.parameters, [BigInt(length), ...digits(whole, 30, 11)]);
    expect(family.on({ address, count: 1 })()[0]).toBe(Number(BigInt.asUintN(32, expected)));
  }
});
