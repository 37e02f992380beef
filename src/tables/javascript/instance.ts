// A user's JavaScript table as a `TableInstance`.

import { at, sumOf } from '../../common/collections.ts';
import { freshUrl } from '../../common/node/import-file.ts';
import { packagePath } from '../../common/node/paths.ts';
import { collectGarbage } from '../../common/node/v8.ts';
import type { KeyType } from '../../keys/key-type.ts';
import type { KeyBlock } from '../../keys/source.ts';
import { DROP, EVENT_BITS, eventOf, isCopy, LONGEST_COPIED } from '../../keys/source.ts';
import type { Workspace } from '../../shared-memory.ts';
import { type KeyRun, SMALLEST_SLOTS, type TableInstance, Unsupported } from '../instance.ts';
import { cloneOf, hasClone } from './clone.ts';
import type { MapLike, SetLike, TableDefinition } from './definition.ts';
import type * as Loops from './loops.ts';
import { tally } from './probe.ts';
import { JavascriptProbeCounter } from './probe-counter.ts';

export interface JavascriptTable {
  definition: TableDefinition;
  loops: typeof Loops;
  /** Its own, since a table can change a string for all who hold it: as a property's name, it is merged with its equals. */
  views: WeakMap<KeyBlock, Loops.Keys>;
}

/** Gives a table a copy of the loops, for one key type. */
export async function loadJavascriptTable(definition: TableDefinition, keyType: KeyType): Promise<JavascriptTable> {
  const loops: typeof Loops = await import(freshUrl(packagePath('dist', 'src', 'tables', 'javascript', 'loops.js')));
  if (keyType === 'u64') loops.useWideValues();
  return { definition, loops, views: new WeakMap() };
}

/** Makes a new string from the record at this address. */
const readString = (bytes: Buffer, record: number): string =>
  bytes.toString('utf8', record + 4, record + 4 + bytes.readUInt32LE(record));

/** Bigints and strings are made here, and not in the timed loop. */
function decodeKeys(block: KeyBlock, keyType: KeyType, workspace: Workspace): Loops.Keys {
  if (keyType === 'u64') return Array.from(workspace.longs(block.address, block.count));
  const words = workspace.words(block.address, block.count);
  if (keyType === 'u32') return words;
  const bytes = workspace.bytes(0, workspace.top);
  const long = new Map<number, string>();
  const interned = new Map<string, string>();
  return Array.from(words, (record) => {
    const text = long.get(record) ?? readString(bytes, record);
    if (bytes.readUInt32LE(record) > LONGEST_COPIED) long.set(record, text);
    // A search makes V8 hash the string, which then remembers its hash. Unlike `has`, this one cannot be optimised away.
    if (!block.isInterned) interned.delete(text);
    else if (!interned.has(text)) interned.set(text, text);
    return interned.get(text) ?? text;
  });
}

function collectedBytes(): number {
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** Array buffers and dead code are freed only by a later collection than the one that finds them dead, so it collects until little more goes. */
export function heapBytes(): number {
  let before = collectedBytes();
  let now = collectedBytes();
  for (let more = 0; more < 4 && Math.abs(before - now) > 1024; more++) {
    before = now;
    now = collectedBytes();
  }
  return now;
}

const hasMethods = (table: unknown, ...names: string[]): boolean =>
  names.every((name) => typeof (table as Record<string, unknown> | null | undefined)?.[name] === 'function');

const isSetLike = (table: unknown): boolean => hasMethods(table, 'add', 'has') && !hasMethods(table, 'get', 'set');

/** The loops are told when it is a set. */
function checkTable(table: MapLike | SetLike): MapLike {
  const missing = (isSetLike(table) ? ['delete'] : ['get', 'set', 'delete']).find((name) => !hasMethods(table, name));
  const what = 'a table must be like a Map or a Set, and this one has no';
  if (missing) throw new Error(`${what} "${missing}" method`);
  if (typeof table.size !== 'number') throw new Error(`${what} numeric "size"`);
  return table as MapLike;
}

/** For a table that is still empty after insertions. */
function refuseIfPersistent(table: MapLike, key: Loops.Keys[number] | undefined): void {
  const next = isSetLike(table) ? (table as unknown as SetLike).add(key ?? 0) : table.set(key ?? 0, 0);
  if ((next as MapLike | undefined)?.size === 1 && table.size === 0)
    throw new Error(
      'it is persistent: a change returns a new table, and leaves this one empty. Wrap it in an object that keeps the newest, as in set(key, value) { this.map = this.map.set(key, value) }',
    );
}

/** With `countsProbes`, the table's calls of `probe` are counted. */
export function javascriptInstance(
  { definition, loops, views }: JavascriptTable,
  keyType: KeyType,
  workspace: Workspace,
  countsProbes = false,
): TableInstance {
  const nothing: MapLike = new Map();
  let tables = [nothing];
  const only = (): MapLike => tables[0] ?? nothing;
  const counts = countsProbes ? new JavascriptProbeCounter() : undefined;
  /** The tables as the loops get them. */
  const driven = (): MapLike => counts?.watch(only) ?? only();
  const allDriven = (): MapLike[] => (counts ? tables.map((_, map) => counts.watch(() => at(tables, map))) : tables);
  let isSet = false;
  let operands = 0;
  let copiesItself: boolean | undefined;
  /** Stands for the strings that `renewKeys` made last. */
  const renewed: KeyBlock = { address: 0, count: 0 };

  /** A call of `probe` that is left in the timed copy would be timed as the table's own work. */
  function refusingProbes(work: () => number): number {
    const before = tally.probes;
    const checksum = work();
    if (counts || tally.probes === before) return checksum;
    throw new Error(
      'a call of probe could not be removed from its timed copy. Write probe(), by its imported name and with no arguments',
    );
  }

  function over(loop: typeof Loops.insert): (keys: KeyRun, firstValue?: number) => number {
    return ({ block, from, count }, firstValue = 0) =>
      refusingProbes(() => loop(driven(), cachedKeys(block), from, from + count, firstValue));
  }

  const create = (slots: number, entries: number): MapLike =>
    definition.create({ slots: entries ? slots : SMALLEST_SLOTS, entries, keyType }) as MapLike;

  function resetMaps(count: number, slots: number, entries: number): void {
    tables = [];
    for (let map = 0; map < count; map++) tables.push(create(slots, entries));
    isSet = isSetLike(checkTable(only()));
    if (isSet) loops.useSets();
  }

  function clear(map: number): void {
    if (tables[map]?.clear) tables[map].clear();
    else tables[map] = create(0, 0);
  }

  function copyOf(original: MapLike): MapLike {
    if (copiesItself) return cloneOf(original);
    const copy = create(0, 0);
    loops.insertAll(copy, original);
    return copy;
  }

  /** A JavaScript table is not told to shrink. One that is dropped is left to the garbage collector. */
  function live(map: number, operand: number): number {
    const { size } = tables[map] as MapLike;
    if (eventOf(operand) === DROP) tables[map] = create(0, 0);
    if (!isCopy(operand)) return size;
    const copy = copyOf(tables[operand >>> EVENT_BITS] as MapLike);
    tables[map] = copy;
    return copy.size;
  }

  function cachedKeys(block: KeyBlock): Loops.Keys {
    let keys = views.get(block);
    if (!keys) {
      keys = decodeKeys(block, keyType, workspace);
      views.set(block, keys);
    }
    return keys;
  }

  function weigh(): number | null {
    const withTable = heapBytes();
    tables = [nothing];
    const bytes = withTable - heapBytes();
    return bytes > 0 ? bytes : null;
  }

  return {
    get isSet() {
      return isSet;
    },
    isCollected: true,
    counts,
    reset: (slots, entries) => resetMaps(1, slots, entries),
    resetMaps,
    clear: () => clear(0),
    clone(keepsCopy) {
      const original = only();
      const copy = cloneOf(original);
      if (keepsCopy) {
        // Emptying the original shows whether the copy shares its entries.
        original.clear?.();
        tables = [copy];
      }
      return copy.size;
    },
    whyNoClone({ block, from, count }) {
      const checksum = (table: MapLike): number => loops.find(table, cachedKeys(block), from, from + count);
      return hasClone(only(), checksum)
        ? undefined
        : 'it has no clone(), and no constructor that copies as new Map(map) does';
    },
    insert({ block, from, count }, firstValue) {
      const added = over(loops.insert)({ block, from, count }, firstValue);
      if (count > 0 && only().size === 0) refuseIfPersistent(only(), cachedKeys(block)[from]);
      return added;
    },
    find: over(loops.find),
    chain: over(loops.chain),
    deleteKeys: over(loops.deleteKeys),
    churn: over(loops.churn),
    mixed: over(loops.mixed),
    increment: over(loops.increment),
    toggle: over(loops.toggle),
    iterate: () => loops.iterate(only()),
    replay: ({ block, from, count }, steps, firstValue) =>
      loops.replay(allDriven(), cachedKeys(block), from, {
        steps: workspace.words(steps, count),
        operands: workspace.words(operands + 4 * firstValue, operands && count),
        firstValue,
        clear,
        live,
      }),
    useOperands(address) {
      operands = address;
      return Symbol.iterator in only();
    },
    useLives({ block, from, count }) {
      if (count === 0 || copiesItself !== undefined) return;
      const trial = create(0, 0);
      loops.insert(trial, cachedKeys(block), from, from + count, 0);
      copiesItself = hasClone(trial, (table) => loops.find(table, cachedKeys(block), from, from + count));
      if (!copiesItself && !(Symbol.iterator in trial))
        throw new Unsupported('the trace copies maps, and it has neither clone() nor an iterator');
    },
    listValues(address) {
      const table = only();
      if (!table[Symbol.iterator]) throw new Unsupported('it has no iterator, which copy needs');
      const values = workspace.words(address, table.size);
      let count = 0;
      for (const [, value] of table as Iterable<readonly [unknown, number | bigint]>) values[count++] = Number(value);
      return count;
    },
    onReorder(block) {
      views.set(block, decodeKeys(block, keyType, workspace));
    },
    renewKeys({ block, from, count }) {
      const bytes = workspace.bytes(0, workspace.top);
      const records = workspace.words(block.address + 4 * from, count);
      views.set(
        renewed,
        Array.from(records, (record) => readString(bytes, record)),
      );
      return { block: renewed, from: 0, count };
    },
    size: () => sumOf(tables, (table) => table.size),
    footprint: () => ({
      isExact: Number.isFinite(only().bytes),
      bytes: Number.isFinite(only().bytes) ? sumOf(tables, (table) => Number(table.bytes)) || null : weigh(),
      peakBytes: null,
      slots: null,
      draws: null,
    }),
  };
}
