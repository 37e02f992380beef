// --key-column by name and by number, and which cells are suspected of being no keys.
import { expect, test } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { readKeyFile } from '../../../src/keys/files/read.ts';
import { readTrace } from '../../../src/keys/traces/read.ts';
import { scratch } from '../../support/command.js';

const read = (contents, hints, reader = readKeyFile) => reader(scratch().write('keys.csv', contents), hints);
/** 100 distinct points, of which each column has only 10 values. */
const POINTS = range(100)
  .map((index) => `${2 + (index % 10)},${3 + Math.floor(index / 10)}\n`)
  .join('');
const WITH_NAMES = POINTS.replaceAll(/^(\d+),(\d+)/gm, 'p$1-$2,$1,$2');

test.each([
  ["pandas' header", `0,1\n${POINTS}`, { keyColumn: '0,1' }],
  ["pandas' header and index", `,0,1\n${POINTS.replaceAll(/^\d/gm, '7,$&')}`, { keyColumn: '0,1' }],
  ["pandas' header and a last separator", `0,1\n${POINTS}`.replaceAll('\n', ',\n'), { keyColumn: '0,1' }],
  ["pandas' header, by number", `0,1\n${POINTS}`, { keyColumn: '1,2', keyHeader: true }],
  ['no header', POINTS, { keyColumn: '1,2' }],
  ['no header, and a first row with those numbers', WITH_NAMES, { keyColumn: '2,3' }],
  ['years', `place,2023,2024\n${WITH_NAMES}`, { keyColumn: '2023,2024' }],
  ['a name that is a number, beside another name', `place,x,2\n${WITH_NAMES}`, { keyColumn: 'x,2' }],
  ['numbers as names, when told of the header', `50,70\n${POINTS}`, { keyColumn: '50,70', keyHeader: true }],
  ['a title as wide as the header', `Points,by Ann\nx,y\n${POINTS}`, { keyColumn: 'x,y' }],
])('every point is read under %s', async (_, contents, hints) => {
  expect(await read(contents, hints)).toMatchObject({ count: 100, duplicates: 0 });
});

test.each(
  [
    [POINTS, '2,3', /no column "3". If this line is a header, add --key-header/],
    [`5,5\n${POINTS}`, '2,3', /no column "3". Give/],
    [`5,5\n${POINTS}`, '3', /no column "3"/],
    [POINTS, '0,1', /no column "0"/],
    [`x,y\n${POINTS}`, 'x,2', /all names or all numbers/],
    [`0,1\n${POINTS}`, '1', /by name or by number/],
    [`0,1,2\n${WITH_NAMES}`, '1,2', /by name or by number/],
    [`id,1,2\n${WITH_NAMES}`, '2', /by name or by number/],
    ['id,name\n1,ann\n2,bob\n3,cy\n', 'ann', /no column "ann". Line 2 has it, and looks like data/],
    ['ann,red\nbob,blue\ncy,green\n', 'bob', /Line 2 has it/],
  ].map(([contents, keyColumn, message]) => ({ contents, keyColumn, message })),
)('--key-column $keyColumn is refused with $message', async ({ contents, keyColumn, message }) => {
  await expect(read(contents, { keyColumn })).rejects.toThrow(message);
});

test("a first row that may be pandas' header gets a note", async () => {
  expect(String((await read(`0,1\n${POINTS}`, { keyColumn: '1,2' })).notes)).toMatch(/line 1 may be pandas' header/);
});

test('a total of the key column gets a note', async () => {
  expect(String((await read('tag,n\na,1\nb,2\nTotal,3\n', { keyColumn: 'n' })).notes)).toMatch(
    /line 4 looks like a total/,
  );
});

test("a trace's request is not taken for its header", async () => {
  await expect(read('ann,red\nbob,blue\ncy,green\n', { keyColumn: 'bob' }, readTrace)).rejects.toThrow(
    /no column "bob"/,
  );
});

test("a trace's list of columns is all names or all numbers too", async () => {
  await expect(read('op,x,y\nset,1,2\n', { keyColumn: 'x,3' }, readTrace)).rejects.toThrow(/all names or all numbers/);
});

test.each([
  ["a logger's key", 'op,key,map\nset,"a",0\nset,"#x",0\nget,"total",0\n', {}, readTrace],
  ['the key of an operation', 'set,a\nset,#x\nget,total\n', {}, readTrace],
  ['a JSON string', '["a", "#x", "total"]', {}, readKeyFile],
  ['a quoted cell', 'tag,n\na,1\n"#x",2\nb,3\n', { keyColumn: 'tag' }, readKeyFile],
  ['a later cell', 'n,tag\n1,a\n2,#x\n3,b\n', { keyColumn: 'tag' }, readKeyFile],
])('%s is taken for no comment or total', async (_, contents, hints, reader) => {
  const { count, notes } = await read(contents, hints, reader);
  expect(count).toBe(3);
  expect(String(notes)).not.toMatch(/looks like/);
});
