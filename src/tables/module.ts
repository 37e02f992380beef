// A user's JavaScript table as a `Subject`.
import { collectGarbage } from '../engine.ts';
import { freshUrl } from '../import-file.ts';
import type { KeyType } from '../keys/key-type.ts';
import type { KeyBlock } from '../keys/source.ts';
import type { Workspace } from '../keys/workspace.ts';
import { packagePath } from '../paths.ts';
import type { MapLike, TableDefinition } from '../plan/config.ts';
import type * as Driver from './module-driver.ts';
import { type KeyRun, SMALLEST_SLOTS, type Subject } from './subject.ts';

export interface LoadedModule {
  definition: TableDefinition;
  driver: typeof Driver;
}

/** Gives a table a copy of the driver, for one key type. */
export async function loadModule(definition: TableDefinition, keyType: KeyType): Promise<LoadedModule> {
  const driver: typeof Driver = await import(freshUrl(packagePath('dist', 'src', 'tables', 'module-driver.js')));
  if (keyType === 'u64') driver.useWideValues();
  return { definition, driver };
}

const views = new WeakMap<KeyBlock, Driver.Keys>();

function viewOf(block: KeyBlock, keyType: KeyType, workspace: Workspace): Driver.Keys {
  if (keyType === 'u64') return workspace.longs(block.address, block.count);
  const words = workspace.words(block.address, block.count);
  if (keyType === 'u32') return words;
  const bytes = Buffer.from(workspace.memory.buffer, 0, workspace.top);
  return Array.from(words, (record) => bytes.toString('utf8', record + 4, record + 4 + bytes.readUInt32LE(record)));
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

export function moduleSubject({ definition, driver }: LoadedModule, keyType: KeyType, workspace: Workspace): Subject {
  const nothing: MapLike = new Map();
  let table = nothing;

  function over(loop: typeof Driver.insert): (keys: KeyRun, firstValue?: number) => number {
    return ({ block, from, count }, firstValue = 0) => {
      let keys = views.get(block);
      if (!keys) {
        keys = viewOf(block, keyType, workspace);
        views.set(block, keys);
      }
      return loop(table, keys, from, from + count, firstValue);
    };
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
    insert: over(driver.insert),
    find: over(driver.find),
    chain: over(driver.chain),
    erase: over(driver.erase),
    churn: over(driver.churn),
    mixed: over(driver.mixed),
    tally: over(driver.tally),
    toggle: over(driver.toggle),
    iterate: () => driver.iterate(table),
    size: () => table.size,
    footprint: () => ({
      bytes: Number.isFinite(table.bytes) ? Number(table.bytes) || null : weigh(),
      peakBytes: null,
      slots: null,
      draws: null,
    }),
  };
}
