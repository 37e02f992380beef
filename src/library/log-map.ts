// Logs what a program does to a Map or a Set, as a trace for --trace.
import { resolve } from 'node:path';
import { InputError } from '../common/errors.ts';
import { builtInClassOf, logs, MapLog } from './map-log.ts';
import { TraceWriter } from './trace-writer.ts';

type Method = (...values: unknown[]) => unknown;
type Members = Record<string | symbol, unknown>;
/** Writes the lines of a call, and makes it. */
type Logger = (log: MapLog, method: Method, values: unknown[]) => unknown;

function keyed(operation: string): Logger {
  return (log, method, values) => {
    log.writeKeyed(operation, values[0]);
    return log.call(method, values);
  };
}

function keyless(operation: string): Logger {
  return (log, method, values) => {
    log.write(operation);
    return log.call(method, values);
  };
}

const looping: Logger = (log, method, values) => log.watch(log.call(method, values) as Iterator<unknown>);

const LOGGERS = new Map<string | symbol, Logger>([
  ['get', keyed('get')],
  ['has', keyed('get')],
  ['set', keyed('set')],
  ['add', keyed('set')],
  ['delete', keyed('delete')],
  ['getOrInsert', keyed('upsert')],
  ['getOrInsertComputed', keyed('upsert')],
  ['clear', keyless('clear')],
  ['forEach', keyless('iterate')],
  ['keys', looping],
  ['values', looping],
  ['entries', looping],
  [Symbol.iterator, looping],
]);

/** Any other method of a built-in class, such as a Set's `union`, is counted as left out. */
function loggerOf(name: string | symbol): Logger {
  const report: Logger = (log, method, values) => {
    log.leaveOut(`calls of ${String(name)}()`);
    return log.call(method, values);
  };
  return LOGGERS.get(name) ?? report;
}

function listMethods(prototype: object): (string | symbol)[] {
  const isMethod = (name: string | symbol): boolean =>
    typeof Object.getOwnPropertyDescriptor(prototype, name)?.value === 'function';
  return Reflect.ownKeys(prototype).filter((name) => name !== 'constructor' && isMethod(name));
}

function defineMethod(target: object, name: string | symbol, value: Method): void {
  Object.defineProperty(target, name, { value, configurable: true, writable: true });
}

/** Puts logging methods on the map itself. */
function logOwnCalls(map: object, log: MapLog, names: Iterable<string | symbol>): void {
  for (const name of names) {
    const method = (map as Members)[name];
    const logger = loggerOf(name);
    if (typeof method === 'function') defineMethod(map, name, (...values) => logger(log, method as Method, values));
  }
}

const loggingPrototypes = new WeakSet<object>();

/**
 * Puts logging methods between a subclass and its built-in class. What is logged is then what reaches the built-in map, such as the
 * `super.delete` and `super.set` in a cache's `get`. The subclass's maps that are not logged pass through.
 */
function logInheritedCalls(map: object, builtIn: object): void {
  let last: object = Object.getPrototypeOf(map);
  while (Object.getPrototypeOf(last) !== builtIn) last = Object.getPrototypeOf(last);
  if (loggingPrototypes.has(last)) return;
  const between: object = Object.create(builtIn);
  for (const name of listMethods(builtIn)) {
    const method = (builtIn as Members)[name] as Method;
    const logger = loggerOf(name);
    defineMethod(between, name, function (this: object, ...values) {
      const log = logs.get(this);
      return log ? logger(log, method, values) : Reflect.apply(method, this, values);
    });
  }
  loggingPrototypes.add(between);
  Object.setPrototypeOf(last, between);
}

const writers = new Map<string, TraceWriter>();

/**
 * Makes `map`, a Map or a Set, write each of its operations to the file at `path`, and returns it.
 * Maps with the same path share one trace, across threads and processes too. The file is complete when the process exits.
 */
export function logMap<Logged extends object>(map: Logged, path = process.env.HASHBENCH_TRACE): Logged {
  const members = Object(map) as Members;
  if (typeof members.has !== 'function' && typeof members.get !== 'function')
    throw new InputError("logMap takes a Map or a Set, as in: logMap(new Map(), 'trace.csv').");
  if (!path)
    throw new InputError(
      "logMap needs a file to write, as in: logMap(new Map(), 'trace.csv'). HASHBENCH_TRACE may name it instead.",
    );
  if (logs.has(map)) return map;
  const writer = writers.get(resolve(path)) ?? new TraceWriter(path);
  writers.set(resolve(path), writer);
  const log = new MapLog(map, writer);
  const builtIn = builtInClassOf(map)?.prototype;
  if (map instanceof WeakMap || map instanceof WeakSet) log.leaveOut("weak maps' removals by the garbage collector");
  if (!builtIn) {
    writer.remark("note: a map is of the program's own class, and its keys were compared as a Map compares them");
    log.leaveOut("custom maps' inner work, such as evictions");
    logOwnCalls(map, log, LOGGERS.keys());
  } else if (Object.getPrototypeOf(map) === builtIn) logOwnCalls(map, log, listMethods(builtIn));
  else logInheritedCalls(map, builtIn);
  return map;
}
