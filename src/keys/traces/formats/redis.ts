// What Redis's MONITOR prints: 1700000000.100250 [0 127.0.0.1:50000] "GET" "cart:1".
// Each database is a map. A command on a hash, list or set reads or writes the key that holds it, or deletes it with the last member.
import { isUtf8 } from 'node:buffer';
import { type Row, rowsByLine } from '../../files/rows.ts';
import { type Piece, problemAt } from '../../files/text.ts';
import type { Clues, TraceFormat } from './format.ts';
import { Containers } from './redis-containers.ts';

const LINE = /^\s*\+?(\d+\.\d+) (?:\[(\d+) .*?\] |\(db (\d+)\) )?(".*)/;
const ARGUMENT = /"([^"\\]*(?:\\.[^"\\]*)*)"/g;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', a: '\x07', b: '\b' };

/** For each command that takes several keys, the distance between its keys: 2 where keys alternate with values. */
const STRIDES: Record<string, number> = {
  mget: 1,
  del: 1,
  unlink: 1,
  exists: 1,
  touch: 1,
  watch: 1,
  mset: 2,
  msetnx: 2,
  sinter: 1,
  sunion: 1,
  sdiff: 1,
  pfcount: 1,
};
/** These wait until one of their keys has a member. Their last argument is a timeout. */
const BLOCKING = /^b(?:[lr]pop|zpopm..|rpoplpush|lmove)$/;
/** These leave no container under their keys. */
const REPLACING = /^(?:del|unlink|getdel|m?set|p?setex)$/;

/** A key that is not UTF-8 keeps its escapes, so that it stays distinct as a string. */
function unescaped(text: string): string {
  if (!text.includes('\\')) return text;
  const bytes = Buffer.from(
    text.replaceAll(/\\(?:x([\da-f]{2})|(.))/g, (_, hex, mark) =>
      hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (ESCAPES[mark] ?? mark),
    ),
    'latin1',
  );
  return isUtf8(bytes) ? bytes.toString() : text;
}

function isExpiredBy(command: string, [when, option = 'lt']: string[], now: number): boolean {
  const [, isInMs, isAt] = /^(p?)expire(at)?$/.exec(command) ?? [];
  return isInMs !== undefined && /^(?:nx|lt)$/i.test(option) && Number(when) / (isInMs ? 1000 : 1) <= (isAt ? now : 0);
}

class Database {
  readonly containers = new Containers();
  /** The blocked commands that wait for each key, oldest first. One that was served has a time of 0. */
  readonly #waiting = new Map<string, { word: string; words: string[]; until: number }[]>();
  readonly #add: (operation: string, key?: string) => void;

  constructor(add: (operation: string, key?: string) => void) {
    this.#add = add;
  }

  #onKey(word: string, key: string, words: string[], now: number): void {
    const command = word.toLowerCase();
    const isGone = isExpiredBy(command, words, now) || this.containers.follow(command, key, words);
    // This SET never adds a key.
    const isUpdate = command === 'set' && words.slice(1).some((option) => /^xx$/i.test(option));
    if (isGone || REPLACING.test(command)) this.containers.delete(key);
    if (isGone) this.#add('del', key);
    else this.#add(isUpdate ? 'get' : word, key);
    const waiting = this.#waiting.get(key);
    while (waiting?.[0] && this.containers.has(key)) {
      const [served] = waiting.splice(0, 1);
      if (!served || served.until < now) continue;
      served.until = 0;
      this.run(served.word, [key, ...served.words], now);
    }
  }

  #block(word: string, words: string[], now: number): void {
    const keys = /push|move/i.test(word) ? words.slice(0, 1) : words.slice(0, -1);
    const until = now + (Number(words.at(-1)) || Number.POSITIVE_INFINITY);
    const blocked = { word: word.slice(1), words: words.slice(keys.length, -1), until };
    const ready = keys.find((key) => this.containers.has(key));
    for (const key of keys) {
      if (key === ready) break;
      this.#add(word, key);
      if (ready === undefined)
        this.#waiting.set(key, [...(this.#waiting.get(key) ?? []).filter((each) => each.until >= now), blocked]);
    }
    if (ready !== undefined) this.run(blocked.word, [ready, ...blocked.words], now);
  }

  run(word: string, words: string[], now: number): void {
    const command = word.toLowerCase();
    const [key, other = '', from = 'right', to = 'left'] = words;
    if (command.startsWith('flush')) this.containers.clear();
    if (key === undefined || command.startsWith('flush')) this.#add(word);
    else if (BLOCKING.test(command)) this.#block(word, words, now);
    else if (command === 'rename' || command === 'renamenx') {
      const container = this.containers.get(key);
      this.#onKey('del', key, [], now);
      this.#onKey('set', other, [], now);
      if (container) this.containers.set(other, container);
    } else if (['rpoplpush', 'lmove', 'smove'].includes(command)) {
      const member = this.containers.moved(key, from);
      const take = command === 'smove' ? 'srem' : `${from[0]}pop`;
      const put = command === 'smove' ? 'sadd' : `${to[0]}push`;
      this.#onKey(take, key, command === 'smove' ? [from] : [], now);
      if (member !== undefined) this.#onKey(put, other, [member], now);
    } else if (Object.hasOwn(STRIDES, command))
      for (let at = 0; at < words.length; at += STRIDES[command] as number)
        this.#onKey(word, words[at] as string, [], now);
    else this.#onKey(word, key, words.slice(1), now);
  }
}

function* monitorRows(pieces: Iterable<Piece>, { name }: Clues): Generator<Row[]> {
  const databases = new Map<string, Database>();
  let place: { rows: Row[]; line: number };
  const opened = (map: string): Database =>
    new Database((operation, key) => {
      const cells = key === undefined ? [operation, map] : [operation, map, unescaped(key)];
      place.rows.push({ cells, line: place.line, isExact: true });
    });
  yield* rowsByLine(pieces, (text, line, rows) => {
    const [, time, bracketed, older, rest] = LINE.exec(text) ?? [];
    if (rest === undefined) {
      if (/^\s*(?:\+?OK|\^C|Error: .*|\(\d[\d.]*s\)|\S+> .*|Reading messages.*)?\s*$/.test(text)) return;
      throw problemAt(name, line, "this is not a line of Redis's MONITOR, as the others are. Remove it.");
    }
    const map = bracketed ?? older ?? '0';
    const [word = '', ...words] = Array.from(rest.matchAll(ARGUMENT), ([, inner = '']) => inner);
    const database = databases.get(map) ?? opened(map);
    databases.set(map, database);
    place = { rows, line };
    for (const each of word.toLowerCase() === 'flushall' ? databases.values() : [database])
      each.run(word, words, Number(time));
  });
}

export const redis: TraceFormat = {
  name: "the output of Redis's MONITOR",
  matches: (lines) =>
    lines
      .slice(0, 5)
      .some(
        (line) =>
          /^\s*\+?\d+\.\d{6} (?:\[\d+ .*?\] |\(db \d+\) )?"\w/.test(line) || /^\d+\.\d+ \[\d+ \S+\] "/.test(line),
      ),
  isWhole: (line) => /^\D|" ".*[^\\]"$/.test(line),
  rows: monitorRows,
  skipsUnknown: true,
  columns: { operation: 0, map: 1, key: 2 },
  fields: 'the commands as operations, their keys, and the databases as maps',
  notation: 'text',
  // MONITOR also prints the commands that a script runs, so EVAL itself is rightly left out.
  words: {
    get: `mget getex getrange substr strlen getbit bitcount bitpos exists touch watch type ttl pttl expiretime pexpiretime
      expire pexpire expireat pexpireat persist dump sort sort_ro pfcount hget hmget hgetall hexists hkeys hvals hlen hstrlen
      hscan hrandfield hdel hexpire hpexpire httl lindex llen lrange lpos lpop rpop blpop brpop lrem ltrim lset linsert lpushx
      rpushx rpoplpush brpoplpush lmove blmove scard sismember smismember smembers srandmember sscan sinter sunion sdiff spop
      srem smove zcard zcount zlexcount zrange zrangebyscore zrangebylex zrevrange zrevrangebyscore zrevrangebylex zrank
      zrevrank zscore zmscore zscan zrandmember zrem zremrangebyrank zremrangebyscore zremrangebylex zpopmin zpopmax bzpopmin
      bzpopmax xlen xrange xrevrange xack xdel xtrim xpending xclaim xautoclaim geopos geodist geohash geosearch georadius
      georadiusbymember`,
    set: `mset msetnx setex psetex setnx getset setrange setbit bitfield append incr incrby incrbyfloat decr decrby restore
      pfadd pfmerge hset hsetnx hmset hincrby hincrbyfloat lpush rpush sadd sinterstore sunionstore sdiffstore zadd zincrby
      zinterstore zunionstore zdiffstore zrangestore xadd geoadd`,
    delete: 'getdel',
    clear: 'flushdb flushall',
    iterate: 'keys',
  },
};
