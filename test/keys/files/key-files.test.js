import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { addMisses } from '../../../src/keys/files/misses.ts';
import { readKeyFile } from '../../../src/keys/files/read.ts';
import { scratch } from '../../support/command.js';

const read = (contents, hints = {}, name = 'keys.txt') => readKeyFile(scratch().write(name, contents), hints);

function keysOf({ keys, keyType }) {
  return range(keys.count).map((index) => {
    const words = keys.key(index);
    return keyType === 'string'
      ? Buffer.from(words.buffer, words.byteOffset + 4, words[0]).toString()
      : (BigInt(words[1]) << 32n) + BigInt(words[0]);
  });
}

const WORDS = ['café', 'naïve', '€uro', 'plain'];
const CLEAN = `${WORDS.join('\n')}\n`;

test.each([
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['UTF-16', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
  ['big-endian UTF-16 without a mark', iconv.encode(CLEAN, 'utf-16be')],
  ['Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
  ['CRLF and blank lines', `\r\n${WORDS.join('\r\n\r\n')}`],
  ['quotes', WORDS.map((word) => `"${word}"`).join('\n')],
])('words with %s', async (_, contents) => {
  const file = await read(contents);
  expect(keysOf(file)).toEqual(WORDS);
  expect(file.keysDigest).toBe((await read(CLEAN)).keysDigest);
});

test.each([
  ['a header', 'id\n10\n255\n7\n', {}],
  ['hex', '0xa\n0xFF\n0x7\n', {}],
  ['a title and semicolons', 'Export\n\nname;id\n"a;b";10\nc;"255"\nd; 7\n', { keyColumn: 'id' }],
  ['tabs, by number', 'a\t10\nb\t255\nc\t7\n', { keyColumn: '2' }],
])('numbers with %s', async (_, contents, hints) => {
  const file = await read(contents, hints);
  expect(file.keyType).toBe('u32');
  expect(keysOf(file)).toEqual([10n, 255n, 7n]);
});

test('duplicates are dropped in order, across many reads', async () => {
  const words = range(200_000).map((index) => `w${(index * index) % 70_001}`);
  const file = await read(words.join('\n'));
  const distinct = [...new Set(words)];
  expect(file.duplicates).toBe(words.length - distinct.length);
  expect(keysOf(file)).toEqual(distinct);
});

test('integers above 2^53 stay exact, and duplicates are counted', async () => {
  const file = await read('9007199254740993\n9007199254740992\n18446744073709551615\n9007199254740993\n');
  expect(file.keyType).toBe('u64');
  expect(file.duplicates).toBe(1);
  expect(keysOf(file)).toEqual([2n ** 53n + 1n, 2n ** 53n, 2n ** 64n - 1n]);
});

test.each(
  [
    ['1\n2\n1.23E+18\n', {}, /line 3: .*scientific/],
    [`${range(100_000).join('\n')}\noops\n5\n`, {}, /line 100001: "oops" is not a number/],
    ['1\n2\n-3\n', {}, /line 3: .*negative/],
    ['1\n18446744073709551616\n', {}, /line 2: .*64 bits/],
    ['1\n4294967296\n', { keyType: 'u32' }, /line 2: .*u64/],
    ['a,id\nx,1\n', { keyColumn: 'ld' }, /Did you mean "id"/],
    ['a,id\n"x,1\ny,2\n', { keyColumn: 'id' }, /line 2: a quote/],
    ['name\nann\nbob\n', {}, /header or a key/],
    ['word,n\nann,1\nbob,2\ncy,3\nEnd of export\n', { keyColumn: 'word' }, /line 5: .*stands alone/],
    ['\n\n', {}, /no keys/],
    ['x'.repeat(2 ** 21), {}, /line 1: the line is longer/],
  ].map(([contents, hints, message]) => ({ contents, hints, message })),
)('refuses with $message', async ({ contents, hints, message }) => {
  await expect(read(contents, hints)).rejects.toThrow(message);
});

test("misses are absent, and keep the keys' alignment", async () => {
  const file = await read(
    range(500)
      .map((key) => 4096 * key)
      .join('\n'),
  );
  addMisses(file.keys, 'u32', 0);
  const all = keysOf(file);
  expect(new Set(all).size).toBe(1000);
  expect(all.filter((key) => key % 4096n !== 0n)).toEqual([]);
});

const sosd = (count, keys) =>
  Buffer.concat([new BigUint64Array([BigInt(count)]), keys].map(({ buffer }) => Buffer.from(buffer)));
const TEXT = { keyType: 'string' };

test.each([
  ['addresses', '10.0.0.1\n192.168.100.101\n', TEXT, ['10.0.0.1', '192.168.100.101']],
  [
    'versions, most like thousands',
    '1.100.200\n2.101.300\n3.200\n1.2.3\n',
    {},
    ['1.100.200', '2.101.300', '3.200', '1.2.3'],
  ],
  ['three columns with spaces', 'ann 3 red\nbob 5 blue\n', { keyColumn: '1' }, ['ann', 'bob']],
  ['one subnet', '192.168.100.101\n192.168.100.102\n', {}, ['192.168.100.101', '192.168.100.102']],
  ['versions', '1.2\n1.10\n1.2.3\n', {}, ['1.2', '1.10', '1.2.3']],
  ['book numbers', '080442957X\n0306406152\n0140449132\n', TEXT, ['080442957X', '0306406152', '0140449132']],
  ['a code above numbers', 'sku,qty\nX1,5\n100,6\n200,7\n', { ...TEXT, keyColumn: '1' }, ['X1', '100', '200']],
  ['an empty cell in the first row', 'ann,\nbob,1\ncy,2\ndi,3\n', { keyColumn: '1' }, ['ann', 'bob', 'cy', 'di']],
  [
    'a first row without its other cells',
    'ann\nbob,2\ncy,3\n',
    { keyColumn: '1', keyHeader: false },
    ['ann', 'bob', 'cy'],
  ],
  ['a first row whose number is not known', 'ann,NA\nbob,2\ncy,3\n', { keyColumn: '1' }, ['ann', 'bob', 'cy']],
  ['a JSON string of spaces', '["a", " ", "b"]', {}, ['a', ' ', 'b']],
  ['a JSON array', '[101, 2002,\n 9007199254740993]', {}, [101n, 2002n, 9007199254740993n]],
  ['JSON strings', '["name", " a,b", "\\u00e9\\n"]', {}, ['name', ' a,b', 'é\n']],
  ['JSON objects', '[{"a": [1], "id": 5}, {"id": 6, "a": {}}]', { keyColumn: 'id' }, [5n, 6n]],
  ['brackets that are no JSON', '[1] one\n[2] two\n', {}, ['[1] one', '[2] two']],
  ['a list on one line', '1, 2, 3\n', {}, [1n, 2n, 3n]],
  ['words on one line', 'ann bob cy', {}, ['ann', 'bob', 'cy']],
  ['gzip', gzipSync('5\n6\n'), {}, [5n, 6n]],
  ['SOSD, 32 bits', sosd(3, new Uint32Array([0, 7, 7])), {}, [0n, 7n]],
  ['SOSD, 64 bits', gzipSync(sosd(2, new BigUint64Array([1n, 2n ** 63n]))), {}, [1n, 2n ** 63n]],
  ['columns with spaces', 'ann 1\nbob 2\n', { keyColumn: '2' }, [1n, 2n]],
])('no key is lost from %s', async (_, contents, hints, keys) => {
  expect(keysOf(await read(contents, hints))).toEqual(keys);
});

test.each([JSON.stringify, String])('a list on one line may be longer than any line (%#)', async (write) => {
  const words = range(200_000).map((index) => `é ${index}`);
  expect(keysOf(await read(write(words)))).toEqual(words);
});

test.each([
  ['007\n07\n7\n', {}, /zeros were dropped on line 1.*--key-type string/],
  ['00ab12\nab12\n0cd345\n', {}, /zeros were dropped on line 1/],
  ['1.0\n1.00\n2.0\n', {}, /zeros after a point were dropped on line 1/],
  ['[1, null, 2, ""]', {}, /2 rows without a key/],
  ['ann\nbob,2\ncy,3\n', { keyColumn: '1' }, /line 1 may be a title/],
  ['ann\nbob\nTOTAL\n# by the night job\n', {}, /line 3 looks like a total/],
  ['101\t1\n2002\t2\n', {}, /looks like a table.*--key-column/],
  ['oak 30 tall\nelm 25 wide\nyew 9 old\n', {}, /looks like a table.*--key-column/],
  ['apple\n# fruit\nbanana\n', {}, /line 2 looks like a comment/],
  ['user,n\nann,1\nbob,2\nTotal,3\n', { keyColumn: 'user' }, /line 4 looks like a total/],
  ['ip\n10.0.0.1\n10.0.0.2\n', {}, /line 1 may be a header/],
])('%j gets a note', async (contents, hints, note) => {
  expect(String((await read(contents, hints)).notes)).toMatch(note);
});

test.each(
  [
    ['080442957X\n0306406152\n0140449132\n', {}, /line 1: .*--key-type string/],
    [`SKU-A7\nSKU-B9\n${range(30).join('\n')}`, {}, /line 2: .*--key-type string/],
    [`alice\nbob\ncarol\n${range(100).join('\n')}`, {}, /line 2: .*--key-type string/],
    ['land,2023,2024\nann,1,2\nbob,3,4\n', { keyColumn: '1' }, /--key-header/],
    ['[1, 2,\n3', {}, /line 2: the JSON array does not close/],
    ['{"a": 1}', {}, /JSON object/],
    ['// ids\n[1, 2]', {}, /JSON has no comments/],
    ['{"a": 1}\n{"a": 2}\n', {}, /jq -r/],
    [Buffer.from('28b52ffd00', 'hex'), {}, /Zstandard data is damaged/],
    [gzipSync('5\n6\n').subarray(0, 12), {}, /cut short/],
    [sosd(9, new Uint32Array(2)), {}, /promises 9 keys/],
  ].map(([contents, hints, message]) => ({ contents, hints, message })),
)('names what it cannot read, with $message', async ({ contents, hints, message }) => {
  await expect(read(contents, hints)).rejects.toThrow(message);
});
