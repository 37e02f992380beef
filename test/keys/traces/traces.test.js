import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { Random } from '../../../src/common/random.ts';
import { readTrace } from '../../../src/keys/traces/read.ts';
import { scratch } from '../../support/command.js';
import { spellTrace } from '../../support/spell-trace.js';

const read = (contents, hints = {}, name = 'log') => readTrace(scratch().write(name, contents), hints);
const PLAIN = 'op,key\nset,17\nget,17\nget,5\ndelete,17\n';

test.each([
  ['a header', PLAIN],
  ['none, and other spellings', 'PUT;17;x\nRead;17\nGET;5\nremove;17\n'],
  ['spaces', 'insert 17 hello\nget 17\n\nget 5\ndel 17'],
  ['sizes', 'set 17 64\nget 17 64\nget 5 32\ndel 17 64'],
  ['other columns', 'time\tid\toperation\n1\t17\tupdate\n2\t17\tget\n3\t5\tget\n4\t17\tdel\n'],
  ['times, and no header', '1,set,17\n2,get,17\n3,get,5\n4,del,17\n'],
  ['gzip', gzipSync('set,0x11\r\nget,17\r\nget,5\r\ndel,17\r\n')],
  ['JSON', '[{"key":17,"op":"set"},{"key":17,"op":"get"},{"key":5,"op":"get"},{"key":17,"op":"del"}]'],
  ['JSON pairs', '[["set",17],["get",17],["get",5],["del",17]]'],
])('a trace with %s has the digest that release 0.3 gave', async (_, contents) => {
  const file = await read(contents);
  expect(file.keyType).toBe('u32');
  expect(spellTrace(file)).toBe('set 17; get 17; get 5; delete 17');
  expect(file.summary).toMatchObject({ operations: 4, gets: 2, sets: 1, deletes: 1, hits: 1, mostLive: 1 });
  expect(file.keysDigest).toBe('b77e172ecc619a45006d03035d062641d27781ab79d6a7ea4b9bc18664e3c627');
});

const MONITOR = String.raw`OK
1798093774.526930 [0 127.0.0.1:45726] "SET" "a b" "two \"words\""
1798093774.527020 [0 [::1]:45726] "set" "caf\xc3\xa9" "1"
1798093774.527104 [0 unix:/run/r.sock] "MSET" "x" "1" "\xff" "2"
1798093774.527463 [0 127.0.0.1:45726] "EVAL" "return redis.call('get',KEYS[1])" "1" "x"
1798093774.527514 [0 lua] "get" "x"
1798093774.527672 [1 127.0.0.1:45726] "HSET" "" "f" "1"
1798093774.528148 [1 127.0.0.1:45726] "DEL" "x" "y"
1798093774.528182 [1 127.0.0.1:45726] "FLUSHALL"
`;
const MEMCACHED = `slab class   1: chunk size        96 perslab   10922
<23 server listening (auto-negotiate)
<24 new auto-negotiating client connection
24: Client using the ascii protocol
<24 set foo 0 0 3
>24 STORED
<24 get foo 7
>24 sending key foo
>24 END
<24 gat 10 foo
<24 version
<24 md foo
<24 flush_all
<24 connection closed.
<25 Read binary protocol data:
<25    0x80 0x01 0x00 0x02
<25 SET bk Value len is 1
Deleting bk
`;
const YCSB = `***************** properties *****************
"recordcount"="2"
**********************************************
INSERT people user1 [ field0=a,"b; field1=| ]
SCAN people user1 64 [ <all fields>]
READ people user1 [ <all fields>]
DELETE people user1
[READ], Operations, 1
`;
const records = (...objects) =>
  Buffer.concat(objects.map((object) => Buffer.from(new Uint32Array([1, object, 0, 64, 9, 0]).buffer)));

test.each(
  [
    [
      'MONITOR',
      MONITOR,
      String.raw`set a b; set café; set x; set \xff; get x; set  @1; delete x @1; delete y @1; clear; clear @1`,
      /left out: 1 EVAL/,
    ],
    ['memcached', MEMCACHED, 'set foo; get foo; get 7; get foo; delete foo; clear; set bk; delete bk', /1 version/],
    ['YCSB', YCSB, 'set user1; get user1; delete user1', /keys in column 3.*1 SCAN/],
    ['Twitter', '0,a,1,9,3,cas,60\n0,b,"c,4,0,3,gets,0\n1,a,1,0,3,delete,0\n', 'set a; get b,"c; delete a', /column 6/],
    [
      'CacheLib',
      'op_time,key,key_size,op,op_count\n1,7,9,GET_LEASE,2\n1,8,9,GET,0\n1,7,9,SET_LEASE,1\n',
      'get 7________; get 7________; set 7________',
      /op_count/,
    ],
    [
      'libCacheSim',
      '# time, object, size, next_access_vtime\n0, 5, 70, 2\n0, 6, 70, -1\n1, 5, 70, -1\n',
      'get 5; set 5; get 6; set 6; get 5',
      /"object"/,
    ],
    ['libCacheSim', 'version,time,op,size,lbn\n1,56,2a,512,42\n1,57,28,512,42\n', 'set 42; get 42', /"lbn"/],
    ['libCacheSim', 'time,obj_id,op,size\n1,8,write,64\n2,9,read,64\n', 'set 8; get 9', /"obj_id"/],
    ['oracleGeneral', records(5, 5), 'get 5; set 5; get 5', /cache's request/, 'a.oracleGeneral.bin'],
  ].map(([format, contents, steps, note, name]) => ({ format, contents, steps, note, name })),
)('$format: $steps', async ({ format, contents, steps, note, name }) => {
  const file = await read(contents, {}, name);
  expect(spellTrace(file)).toBe(steps);
  expect(file.notes[0]).toContain(format);
  expect(String(file.notes)).toMatch(note);
});

test.each([
  ['op,key,map\nupsert,-17,1\niterate,,1\nclear,,0\n', {}, 'set 4294967279; iterate; clear @1'],
  ['set,1,a\nclear,,b\n', {}, 'set 1; clear @1'],
  ['op key map\nset 1 a\nclear b\n', {}, 'set 1; clear @1'],
  ['set,-1\nset,4294967295\n', {}, 'set 18446744073709551615; set 4294967295'],
  ['set,-9223372036854775808\nget,-4294967296\n', {}, 'set 9223372036854775808; get 18446744069414584320'],
  ['set,-1\n', { keyType: 'u64' }, 'set 18446744073709551615'],
  ['set,-1\n', { keyType: 'u32' }, 'set 4294967295'],
  ['SET a\nDEL a b c\nGET a b\n', {}, 'set a; delete a; delete b; delete c; get a; get b'],
  ['set a 1\nget a\ndel a b\nmset c 1 d 2\n', {}, 'set a; get a; delete a; delete b; set c; set d'],
  ['op,key\nset,a\ndel,a,b\n', {}, 'set a; delete a; delete b'],
  ['set New York\nget New York\n', { keyColumn: '2-' }, 'set New York; get New York'],
  ['set New York\nget New York\n', { keyColumn: '2' }, 'set New; get New'],
  ['set "New York" 1\nget "New York"\n', {}, 'set New York; get New York'],
  ['cas,1\ntouch,1\nget,1\n', { opMap: 'CAS=set, touch=skip' }, 'set 1; get 1'],
  ['get,1\ndel,1\nget,1\n', { opMap: 'get=request' }, 'get 1; set 1; delete 1; get 1; set 1'],
  ['a\nb\na\n', {}, 'get a; set a; get b; set b; get a'],
  ['[["set","a "],["get","a"]]', {}, 'set a ; get a'],
])('%j with %j is read', async (contents, hints, steps) => {
  expect(spellTrace(await read(contents, hints))).toBe(steps);
});

test.each(
  [
    ['get,1\nscan,2\n', /line 2: "scan" is not an operation.*--op-map/],
    ['op;key;map\nget;1;0\ndrop;;0\n', /line 3: "drop" is an operation only in a logger's own file/],
    ['scan,2\nget,1\n', /line 1: "scan" is not an operation/],
    ['get,1\nget,\n', /line 2: the operation has no key/],
    ['op,key\n', /no operations/],
    ['{"op": "get", "key": 1}\n{"op": "get", "key": 2}\n', /jq .*--trace -/],
    [Buffer.from('fd377a585a00', 'hex'), /xz.*--trace -/],
    ['op,user,item\nget,1,2\n', /--key-column/],
    ['1,get,5,7\n2,set,6,8\n', /--key-column/],
    ['get,t,1\nget,t,2\n', /--key-column/],
    ['a,b,key\nget,set,1\nset,get,2\n', /--op-column/],
    ['key,kind\n1,fetch\n2,fetch\n', /--op-column none/],
    ['set San Jose\nset San Diego\n', /a value/],
    ['set Rome\nset San Jose\nget Rome\nget San Jose\n', /line 4: .*a value/],
    ['set Rome 1\nset San Jose\nget Rome\ndel San Jose\n', /line 4: .*a value/],
    ['set 5\nclear 1\n', /--map-column/],
    ['set,-9223372036854775809\n', /64 bits/],
    ['key,op,op_count\n1,GET,99999999999\n', /line 2: the limit/],
    [PLAIN, /--op-map: "cas"/, { opMap: 'cas' }],
    [PLAIN, /nothing to time/, { preload: 4 }],
  ].map(([contents, message, hints]) => ({ contents, message, hints })),
)('$contents is refused', async ({ contents, message, hints }) => {
  await expect(read(contents, hints)).rejects.toThrow(message);
});

test('traces that differ in their maps, clears or preload have different digests', async () => {
  const files = await Promise.all([
    read('set,1\nset,1\n'),
    read('set,1\nset,1\n', { preload: 1 }),
    read('set,1\nclear\n'),
    read('op,key,map\nset,1,0\nset,1,1\n'),
  ]);
  expect(new Set(files.map(({ keysDigest }) => keysDigest)).size).toBe(4);
});

test.each([
  [3, 20],
  [7000, 7000],
])('the summary of %i maps agrees with Sets', async (maps, keys) => {
  const random = new Random(1, 'trace');
  const sets = range(maps).map(() => new Set());
  let hits = 0;
  let live = 0;
  let mostLive = 0;
  const lines = range(30_000).map(() => {
    const map = random.below(maps);
    const key = (map + random.below(Math.min(keys, 4))) % keys;
    const held = sets[map];
    const word = ['get', 'get', 'set', 'set', 'set', 'delete', 'clear'][random.below(7)];
    live -= held.size;
    if (word === 'get') hits += Number(held.has(key));
    else held[word === 'set' ? 'add' : word](key);
    live += held.size;
    mostLive = Math.max(mostLive, live);
    return `${word},${word === 'clear' ? '' : key},${map}`;
  });
  expect((await read(`op,key,map\n${lines.join('\n')}`)).summary).toMatchObject({ hits, mostLive });
});

test.each(['-', '\u2212', "'-'"])('a key of %s among numbers is refused, and not read as 0', async (key) => {
  const path = scratch().write('t.csv', `op,key\nset,0\nset,1\nget,${key}\nget,2\n`);
  await expect(readTrace(path, {})).rejects.toThrow(/line 4: .* is not a number/);
});
