// Logs what a program does to a Map or a Set, as a trace for --trace. src/keys/traces/formats/logger.ts describes its lines.
import { resolve } from 'node:path';
import { InputError } from '../common/errors.ts';
import { TraceWriter } from './trace-writer.ts';

const KEYED = {
  get: 'get',
  has: 'get',
  set: 'set',
  add: 'set',
  delete: 'delete',
  getOrInsert: 'upsert',
  getOrInsertComputed: 'upsert',
};
const ITERATORS = ['keys', 'values', 'entries', Symbol.iterator];
const LEFT_OUT = 'union intersection difference symmetricDifference isSubsetOf isSupersetOf isDisjointFrom'.split(' ');
/** Matches what must be escaped: control characters, lone surrogates, and a backslash that would look like the start of an escape. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}]|\\(?=x)/gu;

function quote(text: string): string {
  const escaped = text.replaceAll(UNPRINTABLE, (mark) => `\\x${mark.charCodeAt(0).toString(16).padStart(2, '0')};`);
  return `"${escaped.replaceAll('"', '""')}"`;
}

const objectNumbers = new WeakMap<WeakKey, number>();
let objects = 0;

/** Two keys get one name exactly when a Map takes them for the same. */
function stringifyKey(key: unknown): string {
  const text = typeof key === 'symbol' ? Symbol.keyFor(key) : key;
  if (typeof text === 'string') return `${typeof key}${quote(text)}`;
  if (typeof key !== 'symbol' && Object(key) !== key) return typeof key === 'bigint' ? `${key}n` : String(key);
  if (!objectNumbers.has(key as WeakKey)) objectNumbers.set(key as WeakKey, objects++);
  return `o${objectNumbers.get(key as WeakKey)}`;
}

/** Writes the keys of one map. Only those of one type can stand for themselves, since 1, 1n and "1" differ: the first such type that it meets. */
function keyWriter(writer: TraceWriter): (key: unknown) => string {
  let type: string | undefined;
  return (key) => {
    const isPlain =
      typeof key === 'string' ||
      Number.isSafeInteger(key) ||
      (typeof key === 'bigint' && BigInt.asUintN(64, key) === key);
    if (isPlain) type ??= typeof key;
    if (!isPlain || typeof key !== type) return `?${stringifyKey(key)}`;
    if (type === 'bigint') writer.remark('keys: u64');
    return typeof key === 'string' ? quote(key) : String(key);
  };
}

const writers = new Map<string, TraceWriter>();
const logged = new WeakSet<object>();

/**
 * Makes `map`, a Map or a Set, write each of its operations to the file at `path`, and returns it.
 * Maps with the same path share one trace, across threads and processes too. The file is complete when the process exits.
 */
export function logMap<Logged extends object>(map: Logged, path = process.env.HASHBENCH_TRACE): Logged {
  const members = Object(map) as Record<string | symbol, unknown>;
  if (typeof members.has !== 'function' && typeof members.get !== 'function')
    throw new InputError("logMap takes a Map or a Set, as in: logMap(new Map(), 'trace.csv').");
  if (!path)
    throw new InputError(
      "logMap needs a file to write, as in: logMap(new Map(), 'trace.csv'). HASHBENCH_TRACE may name it instead.",
    );
  if (logged.has(map)) return map;
  const writer = writers.get(resolve(path)) ?? new TraceWriter(path);
  writers.set(resolve(path), writer);
  logged.add(map);
  const name = writer.newMap();
  const encodeKey = keyWriter(writer);
  const write = (operation: string, cell = ''): void => writer.write(`${operation},${cell},${name}`);
  const keys = [Map, Set].find((Kind) => map instanceof Kind)?.prototype.keys.bind(map);
  for (const key of keys?.() ?? []) write('set', encodeKey(key));
  if (![Map, Set, WeakMap, WeakSet].some((Kind) => Object.getPrototypeOf(map) === Kind.prototype))
    writer.remark("note: a map is of the program's own class, and its keys were compared as a Map compares them");

  /** A loop is `first` at its first step, and `iterate` too once it has gone past half of the entries. */
  function watched(iterator: Iterator<unknown>): Iterator<unknown> {
    const next = iterator.next.bind(iterator);
    const pastHalf = Math.max(Math.ceil(Number(members.size ?? 0) / 2) + 1, 2);
    let steps = 0;
    function value(): IteratorResult<unknown> {
      const first = ++steps === 1 && keys?.().next();
      if (steps === 1) write('first', first && !first.done ? encodeKey(first.value) : '');
      if (steps === 2) writer.leaveOut('partial loops', 1);
      if (steps === pastHalf) writer.leaveOut('partial loops', -1);
      if (steps === pastHalf) write('iterate');
      return next();
    }
    return Object.defineProperty(iterator, 'next', { value, configurable: true, writable: true });
  }
  function wrap(member: string | symbol, log: (key: unknown) => void, after = (result: unknown) => result): void {
    const method = members[member];
    if (typeof method !== 'function') return;
    function value(...values: unknown[]): unknown {
      log(values[0]);
      return after(Reflect.apply(method as () => unknown, map, values));
    }
    Object.defineProperty(map, member, { value, configurable: true, writable: true });
  }
  for (const [member, operation] of Object.entries(KEYED)) wrap(member, (key) => write(operation, encodeKey(key)));
  for (const member of ITERATORS)
    wrap(
      member,
      () => {},
      (iterator) => watched(iterator as Iterator<unknown>),
    );
  for (const member of LEFT_OUT) wrap(member, () => writer.leaveOut(member, 1));
  wrap('clear', () => write('clear'));
  wrap('forEach', () => write('iterate'));
  return map;
}
