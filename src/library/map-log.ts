// The lines that one logged map writes. src/keys/traces/formats/logger.ts describes them.
import { KeyEncoder } from './trace-keys.ts';
import type { Loop, TraceWriter } from './trace-writer.ts';

type AnyMap = Map<unknown, unknown>;

/** The built-in class that holds a map's entries. A subclass with a `size` of its own is taken to keep them elsewhere. */
export function builtInClassOf(map: object): { prototype: object } | undefined {
  const builtIn = [Map, Set, WeakMap, WeakSet].find((Kind) => map instanceof Kind);
  for (let each = map; builtIn && each !== builtIn.prototype; each = Object.getPrototypeOf(each))
    if (Object.hasOwn(each, 'size')) return undefined;
  return builtIn;
}

/** Reads the map without being logged. Undefined unless a Map or a Set holds its entries. */
function entriesOf(map: object): IterableIterator<[unknown, unknown]> | undefined {
  return (builtInClassOf(map)?.prototype as AnyMap | undefined)?.entries?.call(map);
}

function hasSameEntries(original: object, copy: object): boolean {
  const wanted = entriesOf(original);
  if (!wanted || builtInClassOf(original) !== builtInClassOf(copy)) return false;
  for (const [key, value] of entriesOf(copy) ?? []) {
    const next = wanted.next();
    if (next.done || !Object.is(next.value[0], key) || !Object.is(next.value[1], value)) return false;
  }
  return wanted.next().done === true;
}

const UNLOGGED_COPIES = 'copies into maps that are not logged';

/** True when the iterator that asks is being read by `new Map(map)` or `new Set(set)`. Only the stack shows that. */
const isInConstructor = (): boolean => /^ +at new (?:Map|Set) /.test(new Error().stack?.split('\n')[3] ?? '');

export const logs = new WeakMap<object, MapLog>();

export class MapLog {
  readonly #map: object;
  readonly #writer: TraceWriter;
  readonly #name: string;
  readonly #keys = new KeyEncoder();
  /** Its size after its last logged call. */
  #knownSize: number;

  /** Starts with the entries that the map has: as a copy, if a logged map with the same entries has just been gone through. */
  constructor(map: object, writer: TraceWriter) {
    this.#map = map;
    this.#writer = writer;
    this.#name = writer.newMap();
    this.#knownSize = this.#size;
    logs.set(map, this);
    const loop = writer.heldLoop;
    const original = loop?.hasEnded && this.#size > 0 && hasSameEntries(loop.map, map) && logs.get(loop.map);
    if (original) {
      writer.discardHeld();
      if (loop.isCopy) this.leaveOut(UNLOGGED_COPIES, -1);
      this.#keys.type = original.#keys.type;
      writer.write(this.#line('copy', original.#name));
      return;
    }
    const entries = entriesOf(map);
    for (const [key] of entries ?? []) this.writeKeyed('set', key);
    if (!entries && this.#size > 0) this.leaveOut('entries from before a map was logged', this.#size);
  }

  get #size(): number {
    return Number((this.#map as AnyMap).size) || 0;
  }

  #line(operation: string, cell = ''): string {
    return `${operation},${cell},${this.#name}`;
  }

  write(operation: string): void {
    this.#writer.write(this.#line(operation));
  }

  writeKeyed(operation: string, key: unknown): void {
    const cell = this.#keys.encode(key);
    if (cell.startsWith('?')) this.leaveOut('keys that are not plain integers or strings');
    if (this.#keys.type === 'bigint') this.#writer.remark('keys: u64');
    this.#writer.write(this.#line(operation, cell));
  }

  leaveOut(what: string, count = 1): void {
    this.#writer.leaveOut(what, count);
  }

  /** Makes a logged call. A size that has changed since the last one shows calls that passed the logger by, as Map.prototype.set.call(map) does. */
  call(method: () => unknown, values: unknown[]): unknown {
    const unseen = Math.abs(this.#size - this.#knownSize);
    if (unseen > 0) this.leaveOut('changes that bypassed the logged methods', unseen);
    this.#knownSize = this.#size;
    try {
      return Reflect.apply(method, this.#map, values);
    } finally {
      this.#knownSize = this.#size;
    }
  }

  /**
   * A loop is `first` at its first step. It is `iterate` too once it has gone past half of the entries, and again for each
   * further pass that its steps amount to, as they do when it adds entries as it goes.
   */
  watch(iterator: Iterator<unknown>): Iterator<unknown> {
    const loop: Loop = { map: this.#map, hasEnded: false };
    const next = iterator.next.bind(iterator);
    let steps = 0;
    let replayedSteps = 0;
    let largestSize = 0;
    const value = (): IteratorResult<unknown> => {
      if (loop.hasEnded) return next();
      if (++steps === 1) {
        const first = entriesOf(this.#map)?.next().value;
        this.#writer.hold(loop, this.#line('first', first && this.#keys.encode(first[0])));
      }
      if (steps === 2 && isInConstructor()) {
        loop.isCopy = true;
        this.leaveOut(UNLOGGED_COPIES);
      }
      const step = next();
      loop.hasEnded = step.done === true;
      largestSize = Math.max(largestSize, this.#size, 1);
      const isPass =
        steps > 1 && steps - replayedSteps > Math.ceil(largestSize / 2) && !(loop.hasEnded && replayedSteps > 0);
      if (steps === 2 && !isPass) this.leaveOut('partial loops');
      if (isPass) {
        if (replayedSteps === 0 && steps > 2) this.leaveOut('partial loops', -1);
        replayedSteps += largestSize;
        this.#writer.hold(loop, this.#line('iterate'));
      }
      return step;
    };
    return Object.defineProperty(iterator, 'next', { value, configurable: true, writable: true });
  }
}
