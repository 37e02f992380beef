// A user's JavaScript table as a `TableInstance`.

import type { KeyType } from '../keys/key-type.ts';
import type { KeyBlock } from '../keys/source.ts';
import { LONGEST_COPIED } from '../keys/source.ts';
import type { Workspace } from '../keys/workspace.ts';
import { freshUrl } from '../system/import-file.ts';
import { packagePath } from '../system/paths.ts';
import { collectGarbage } from '../system/v8.ts';
import type { MapLike, TableDefinition } from './definition.ts';
import { type KeyRun, SMALLEST_SLOTS, type TableInstance, Unsupported } from './instance.ts';
import type * as Loops from './javascript-loops.ts';

export interface JavascriptTable {
  definition: TableDefinition;
  loops: typeof Loops;
}

/** Gives a table a copy of the loops, for one key type. */
export async function loadJavascriptTable(definition: TableDefinition, keyType: KeyType): Promise<JavascriptTable> {
  const loops: typeof Loops = await import(freshUrl(packagePath('dist', 'src', 'tables', 'javascript-loops.js')));
  if (keyType === 'u64') loops.useWideValues();
  return { definition, loops };
}

const views = new WeakMap<KeyBlock, Loops.Keys>();

function viewOf(block: KeyBlock, keyType: KeyType, workspace: Workspace): Loops.Keys {
  if (keyType === 'u64') return workspace.longs(block.address, block.count);
  const words = workspace.words(block.address, block.count);
  if (keyType === 'u32') return words;
  const bytes = Buffer.from(workspace.memory.buffer, 0, workspace.top);
  const long = new Map<number, string>();
  return Array.from(words, (record) => {
    const length = bytes.readUInt32LE(record);
    const text = long.get(record) ?? bytes.toString('utf8', record + 4, record + 4 + length);
    if (length > LONGEST_COPIED) long.set(record, text);
    return text;
  });
}

function heapBytes(): number {
  // Array buffers are freed only by the collection after the one that finds them dead.
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function checkTable(table: MapLike): MapLike {
  const missing = (['get', 'set', 'delete'] as const).find((method) => typeof table?.[method] !== 'function');
  if (missing) throw new Error(`create() must return an object like a Map, and this one has no "${missing}" method`);
  if (typeof table.size !== 'number')
    throw new Error('create() must return an object like a Map, and this one has no numeric "size"');
  return table;
}

export function javascriptInstance(
  { definition, loops }: JavascriptTable,
  keyType: KeyType,
  workspace: Workspace,
): TableInstance {
  const nothing: MapLike = new Map();
  let table = nothing;

  function over(loop: typeof Loops.insert): (keys: KeyRun, firstValue?: number) => number {
    return ({ block, from, count }, firstValue = 0) => loop(table, keysOf(block), from, from + count, firstValue);
  }

  function keysOf(block: KeyBlock): Loops.Keys {
    let keys = views.get(block);
    if (!keys) {
      keys = viewOf(block, keyType, workspace);
      views.set(block, keys);
    }
    return keys;
  }

  function weigh(): number | null {
    const withTable = heapBytes();
    table = nothing;
    const bytes = withTable - heapBytes();
    return bytes > 0 ? bytes : null;
  }

  return {
    reset(slots, entries) {
      table = nothing;
      table = checkTable(definition.create({ slots: entries ? slots : SMALLEST_SLOTS, entries, keyType }));
    },
    insert: over(loops.insert),
    find: over(loops.find),
    chain: over(loops.chain),
    deleteKeys: over(loops.deleteKeys),
    churn: over(loops.churn),
    mixed: over(loops.mixed),
    increment: over(loops.increment),
    toggle: over(loops.toggle),
    iterate: () => loops.iterate(table),
    trace: ({ block, count }, operations) => loops.trace(table, keysOf(block), workspace.bytes(operations, count)),
    listValues(address) {
      if (!table[Symbol.iterator]) throw new Unsupported('it has no iterator, which copy needs');
      const values = workspace.words(address, table.size);
      let count = 0;
      for (const [, value] of table as Iterable<readonly [unknown, number | bigint]>) values[count++] = Number(value);
      return count;
    },
    onReorder(block) {
      views.set(block, viewOf(block, keyType, workspace));
    },
    size: () => table.size,
    footprint: () => ({
      isExact: Number.isFinite(table.bytes),
      bytes: Number.isFinite(table.bytes) ? Number(table.bytes) || null : weigh(),
      peakBytes: null,
      slots: null,
      draws: null,
    }),
  };
}
