// UUIDs, 128-bit numbers, and several columns as one key.
import { expect, test } from 'vitest';
import { addMisses } from '../../../src/keys/files/misses.ts';
import { readKeyFile } from '../../../src/keys/files/read.ts';
import { PATTERNS, patternSource } from '../../../src/keys/patterns.ts';
import { readTrace } from '../../../src/keys/traces/read.ts';
import { scratch } from '../../support/command.js';

const UUIDS = [
  '123e4567-e89b-12d3-a456-426614174000',
  '00000000-0000-0000-0000-000000000000',
  'ffffffff-ffff-ffff-ffff-ffffffffffff',
];
const NUMBERS = UUIDS.map((uuid) => BigInt(`0x${uuid.replaceAll('-', '')}`));
const U128 = { keyType: 'u128' };

const read = (text, hints, name = 'keys.txt', reader = readKeyFile) => reader(scratch().write(name, text), hints);
const numbersOf = ({ keys }) =>
  Array.from({ length: keys.count }, (_, index) =>
    keys.key(index).reduceRight((above, word) => (above << 32n) | BigInt(word), 0n),
  );
const lines = (write) => UUIDS.map(write).join('\n');

test.each([
  ['plain', lines(String)],
  ['in capitals and braces', lines((uuid) => `{${uuid.toUpperCase()}}`)],
  ['without dashes', lines((uuid) => uuid.replaceAll('-', ''))],
  ['with other separators', lines((uuid) => uuid.replaceAll('-', ':'))],
  ['as URNs', lines((uuid) => `urn:uuid:${uuid}`)],
  ['as Python prints them', lines((uuid) => `UUID('${uuid}')`)],
  ['quoted, with commas', lines((uuid) => `"${uuid}",`)],
  ['under a title and a header', `Export of 2026-01-02\nuuid\n${lines(String)}`],
  ['as hexadecimal numbers', NUMBERS.map((number) => `0x${number.toString(16)}`).join('\n')],
  ['as decimal numbers', NUMBERS.join('\n')],
  ['as JSON', JSON.stringify(UUIDS)],
  ['on one line', UUIDS.join(', ')],
])('UUIDs are read %s', async (_, text) => {
  expect(numbersOf(await read(text, U128))).toEqual(NUMBERS);
});

test('UUIDs stay text unless u128 is asked for, and a note says so', async () => {
  expect(await read(lines(String), {})).toMatchObject({ keyType: 'string', notes: [expect.stringContaining('u128')] });
});

test.each([
  [`${lines(String)}\n${UUIDS[0].slice(0, -1)}`, U128, /line 4.*32 hexadecimal digits and not 31/],
  [`g${UUIDS[0].slice(1)}\n${lines(String)}`, U128, /line 1.*is not a UUID/],
  [`1\n${2n ** 128n}`, U128, /line 2.*does not fit in 128 bits/],
  ['x,y\n1,2\n3,2.5', { keyColumn: 'x,y' }, /line 3.*column 2 is not a whole number/],
  ['x,y\n1,2\n(3),4', { keyColumn: 'x,y' }, /line 3.*column 1 is not a number/],
  ['x,y\n-,-\n3,4', { keyColumn: 'x,y' }, /line 2.*column 1 is empty/],
  ['x,y\n1,2\n,4', { keyColumn: 'x,y' }, /line 3.*column 1 is empty/],
  ['x,y\n1,2\n70000,70000', { keyColumn: 'x,y', keyType: 'u32' }, /line 3.*34 bits.*--key-type u64/],
  [`x,y,z\n${2n ** 63n},${2n ** 63n},1`, { keyColumn: 'x,y,z' }, /line 2.*129 bits.*--key-type string/],
  [`x,y\n-1,0\n${2n ** 64n - 1n},0`, { keyColumn: 'x,y' }, /line 3.*no 64-bit integer/],
  ['x,y\n1,2', { keyColumn: 'x,z' }, /no column "z"/],
])('bad keys are refused with their line (%#)', async (text, hints, message) => {
  await expect(read(text, hints)).rejects.toThrow(message);
});

test.each([
  ['x,y\n1,2\n2,1\n1,2\n-1,2', 'x,y', 'u32', [0x2_0001n, 0x1_0002n, 0x2_ffffn]],
  ['Points\nx;y\n1;1048575\n-3;0', 'x, Y', 'u32', [(1048575n << 3n) | 1n, 5n]],
  ['(1, 4000000000)\n(2, 3)', '1,2', 'u64', [(4000000000n << 32n) | 1n, (3n << 32n) | 2n]],
  [`-1 ${2n ** 63n}\n0 1`, '1,2', 'u128', [(2n ** 127n) | (2n ** 64n - 1n), 2n ** 64n]],
  ['[[1, 2], [3, 4]]', '2,1', 'u32', [0x1_0002n, 0x3_0004n]],
  ['"x,y",z\n7,1\n8,1', 'x,y', 'u32', [7n, 8n]],
])('%j with --key-column %s has %s keys', async (text, keyColumn, keyType, numbers) => {
  const file = await read(text, { keyColumn });
  expect(file.keyType).toBe(keyType);
  expect(numbersOf(file)).toEqual(numbers);
});

test('a trace takes joined columns and UUIDs', async () => {
  const pairs = await read('op,x,y\nset,1,2\nget,2,1\nget,1,2', { keyColumn: 'x,y' }, 't.csv', readTrace);
  const uuids = await read(`set,${UUIDS[0]}\nget,${UUIDS[2]}\nget,${UUIDS[0].toUpperCase()}`, U128, 't.csv', readTrace);
  for (const { summary } of [pairs, uuids]) expect(summary).toMatchObject({ distinctKeys: 2, hits: 1 });
});

test("a file's absent u128 keys are as many as its own, and none of them", async () => {
  const file = await read(lines(String), U128);
  addMisses(file.keys, 'u128', 0);
  expect(new Set(numbersOf(file)).size).toBe(6);
});

test.each(PATTERNS.map(({ name }) => name))('the u128 keys of %s are distinct', (name) => {
  const { word } = patternSource(name, 'u128', 1);
  const keys = Array.from({ length: 20000 }, (_, index) => [0, 1, 2, 3].map((place) => word(index, place)).join());
  expect(new Set(keys).size).toBe(keys.length);
});
