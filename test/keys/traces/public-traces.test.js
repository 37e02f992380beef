import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { scramble } from '../../../src/common/random.ts';
import { readTrace } from '../../../src/keys/traces/read.ts';
import { scratch } from '../../support/command.js';
import { spellTrace } from '../../support/spell-trace.js';

const read = (contents, hints = {}, name = 'log') => readTrace(scratch().write(name, contents), hints);
const WARM =
  'key,op,size,op_count,key_size\n7001,GET,120,2,48\n7002,GET,64,1,96\n7003,GET,0,3,40\n7004,SET,300,1,64\n7004,GET,300,1,64\n';

test("CacheLib's keys have key_size bytes, and those that hit at once are loaded first", async () => {
  const file = await read(WARM);
  expect(file.summary).toMatchObject({ operations: 8, gets: 7, hits: 4, sets: 1, mostLive: 3 });
  expect(range(4).map((key) => file.keys.key(key)[0])).toEqual([48, 96, 40, 64]);
  expect(file.keyType).toBe('string');
  expect(file.trace.preload).toBe(2);
  expect(await read(WARM, { keyType: 'u32', preload: 1 })).toMatchObject({ keyType: 'u32', trace: { preload: 3 } });
});

test("each get in Twitter's layout hits or misses as it did", async () => {
  const rows = ['a 9 get', 'b 0 get', 'b 9 get', 'a 0 get', 'c 0 set', 'c 0 get'].map((row) => row.split(' '));
  const file = await read(rows.map(([key, size, word]) => `0,${key},1,${size},3,${word},0\n`).join(''));
  expect(spellTrace(file)).toBe('set a; get a; get b; set b; get b; delete a; get a; set c; get c');
  expect(String(file.notes)).toMatch(/1 key that was there.*added before 2 gets/);
});

const monitor = (commands) =>
  commands
    .split('; ')
    .map((command, second) => `${1700000000 + second}.000000 [0 lua] "${command.replaceAll(' ', '" "')}"\n`)
    .join('');

test.each([
  ['RPUSH q a b; LPOP q; RPOP q; LPOP q', 'set q; get q; delete q; get q'],
  ['HSET h f 1 g 2; HSET h f 3; HDEL h f x; HDEL h g', 'set h; set h; get h; delete h'],
  ['SADD s a b a; SPOP s; SMOVE s t b; SREM t b', 'set s; get s; delete s; set t; delete t'],
  ['ZADD z NX 1 a 5 b; ZREMRANGEBYSCORE z -inf (5; ZPOPMAX z', 'set z; get z; delete z'],
  ['LPUSH q a b a; LREM q 0 a; LTRIM q 0 -1; LTRIM q 1 0', 'set q; get q; get q; delete q'],
  ['RPUSH q a; RPOPLPUSH q r; RENAME r s; LPOP s 5', 'set q; delete q; set r; delete r; set s; delete s'],
  ['BLPOP p q 0; RPUSH q a; RPUSH p a', 'get p; get q; set q; delete q; set p'],
  ['BRPOP q 0.5; RPUSH q a; BLMOVE q r LEFT RIGHT 0', 'get q; set q; delete q; set r'],
  ['RPUSH q a; DEL q; RPUSH q b; LPOP q', 'set q; delete q; set q; delete q'],
  [
    'EXPIRE a 0; PEXPIRE b -5; EXPIREAT c 1600000000; EXPIRE d 9; EXPIRE e 0 GT',
    'delete a; delete b; delete c; get d; get e',
  ],
  ['SET a xx; SET b 1 XX', 'set a; get b'],
  ['GET a; JSON.SET a $ 1; GET', 'get a'],
])('Redis: %s', async (commands, steps) => {
  expect(spellTrace(await read(monitor(commands)))).toBe(steps);
});

test('a command that is not known is counted', async () => {
  expect((await read(monitor('GET a; BF.ADD b c; BF.ADD b d'))).notes).toContain('left out: 2 BF.ADD');
});

test("memcached's requests are found inside other lines, and broken ones are counted", async () => {
  const binary = (connection, length) =>
    `<${connection} Read binary protocol data:\n<${connection}    0x80 0x00 0x00 0x0${length}\n`;
  const file = await read(
    `<24 get a\n>24 sending key <25 delete b\na\n${binary(26, 3)}>27   0x81<26 GET abc\n${binary(26, 3)}<26 GET ab\nc\n${binary(26, 1)}<26 SET  0x08 0x00\nd Value len is 1\n`,
  );
  expect(spellTrace(file)).toBe('get a; delete b; get abc');
  expect(String(file.notes)).toMatch(/left out: 2 requests that/);
});

test.each([
  ['op,key,map\nset,1,0\nset,2', 'set 1'],
  ['op,key,map\n# c++\nset,1,10\nset,2,1', 'set 1'],
  [Buffer.from('op,key,map\nset,"é",0\nset,"é').subarray(0, -1), 'set é'],
  [`${monitor('GET a')}1700000000.000000 [0 lua] "GET" "b`, 'get a'],
  ['0,a,1,9,3,set,0\n0,b,1,9,3,ge', 'set a'],
  ['key,op,size,op_count,key_size\n7,SET,1,1,1\n8,SET,1', 'set 7'],
])('%j is read up to its last whole line', async (contents, steps) => {
  const file = await read(contents);
  expect(spellTrace(file)).toBe(steps);
  expect(String(file.notes)).toMatch(/line \d is cut off/);
});

test('--first stops within a row, and counts no later key', async () => {
  expect(await read(WARM, { first: 4 })).toMatchObject({ count: 3, summary: { gets: 4, hits: 3 } });
  expect(spellTrace(await read('set a\nmget a b c\n', { first: 3 }))).toBe('set a; get a; get b');
});

test('--first never reaches the end of a file that is too large or damaged', async () => {
  const lines = range(60_000).map((key) => `set,${scramble(key) >>> 0}\n`);
  const start = await read(lines.slice(0, 30_000).join(''));
  const damaged = gzipSync(lines.join('').repeat(3)).subarray(0, -9);
  expect((await read(damaged, { first: 30_000 })).keysDigest).toBe(start.keysDigest);
  const huge = scratch().write('a.oracleGeneral', '');
  truncateSync(huge, 3 * 2 ** 30);
  await expect(readTrace(huge, {})).rejects.toThrow(/--first/);
  expect((await readTrace(huge, { first: 5 })).summary).toMatchObject({ gets: 5, sets: 1 });
});

test('a trace that a spreadsheet has saved is read, and what is unclear in it is counted', async () => {
  const file = await read(WARM.replace('key_size', 'Key Size').replace('120', 'n/a'));
  expect(file.keyType).toBe('string');
  expect(file.notes).toEqual(expect.arrayContaining(['left out: 1 sizes that are not numbers']));
  expect((await read('op;key;map\n# c++;;\nset;1;0\nget;1;0\n')).notes).toContain('left out: 1 comments');
});
