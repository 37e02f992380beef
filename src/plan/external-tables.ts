import { readFileSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { InputError } from '../common/errors.ts';
import { OWN_HASH } from '../results/cases.ts';
import { buildName } from '../results/environment.ts';
import { ffi, NO_KOFFI } from '../system/ffi.ts';
import { fileError } from '../system/files.ts';
import { packagePath } from '../system/paths.ts';
import { digestOf, keepFile } from '../tables/cache.ts';
import { type Compiled, CompileError, compile } from '../tables/compile.ts';
import type { ModuleFiles } from '../tables/module-files.ts';
import { moduleFiles } from '../tables/module-files.ts';
import { JS_MAP, JS_MAP_LIMIT, type NativePeer, TWIN_HASHES } from '../tables/peers.ts';
import { kernelTable, type Shape } from '../tables/registry.ts';
import type { Case, TableSource } from './case.ts';
import { externalBytes } from './cost.ts';
import { kernelObstacle, NOT_SHARED } from './kernel-tables.ts';
import { type Inspection, infeasible, type PlannedTable, type Unrunnable, unsupported } from './planned-table.ts';

export function readTableFile(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (thrown) {
    throw fileError('read', path, thrown);
  }
}

function libraryFile(path: string): ModuleFiles {
  const contents = readTableFile(path);
  return { digest: digestOf(contents), keep: () => keepFile(contents, 'so') };
}

const stem = (path: string): string => basename(path, extname(path));

/** A JavaScript table or a ready library, once it has been inspected. */
export async function planLoaded(path: string, source: TableSource, inspection: Inspection): Promise<PlannedTable> {
  if (inspection.problem) throw new InputError(`Cannot use the table ${path}: ${inspection.problem}`);
  const name = inspection.name ?? stem(path);
  const files = source.kind === 'javascript' ? await moduleFiles(path) : libraryFile(path);
  return {
    name,
    keep: files.keep,
    fixedHash: OWN_HASH,
    record: {
      name,
      argument: path,
      digest: files.digest,
      builds: {},
      compiler: null,
      flags: null,
      inConfig: 'pick' in source && source.pick !== undefined,
    },
    async planCase(item, shape) {
      if (item.concurrent) return infeasible(NOT_SHARED);
      if (inspection.failure) return { status: 'failed', reason: `while loading, ${inspection.failure}` };
      return unsupported(name, item, inspection) ?? { source, tableBytes: externalBytes(shape) };
    },
  };
}

export const planJsMap = (): PlannedTable => ({
  name: JS_MAP.name,
  fixedHash: OWN_HASH,
  async planCase(item, shape) {
    if (item.concurrent) return infeasible(NOT_SHARED);
    // Deleted entries count against the limit until the Map is rebuilt.
    if (item.entries > JS_MAP_LIMIT / (item.workload === 'churn' || item.inputs ? 2 : 1))
      return infeasible('a JavaScript Map holds at most 2^24 entries, deleted ones included');
    return {
      source: { kind: 'javascript', path: packagePath('dist', 'src', 'tables', 'js-map.js') },
      tableBytes: externalBytes(shape),
    };
  },
});

interface Recipe {
  name: string;
  argument: string;
  file: string;
  flags: readonly string[];
  fixedHash?: string;
  obstacle?(item: Case, shape: Shape): string | undefined;
  bytes?(shape: Shape): number;
  /** What a failure to compile means. */
  explain(error: CompileError): Unrunnable;
}

/** Compiles once for each key type and hash that a case needs. */
function planCompiled(recipe: Recipe): PlannedTable {
  const record: NonNullable<PlannedTable['record']> = {
    name: recipe.name,
    argument: recipe.argument,
    digest: null,
    compiler: null,
    flags: null,
    inConfig: false,
    builds: {},
  };
  const builds = new Map<string, Promise<TableSource>>();

  async function build(name: string, defines: string[]): Promise<TableSource> {
    const timed: Compiled = await compile(recipe.file, defines, recipe.flags);
    record.builds[name] = timed.build;
    Object.assign(record, { compiler: timed.compiler, flags: timed.flags, digest: record.digest ?? timed.digest });
    const counted = timed.counts ? await compile(recipe.file, [...defines, 'HB_COUNTING'], recipe.flags) : undefined;
    return { kind: 'native', library: timed.library, counting: counted?.library };
  }

  return {
    name: recipe.name,
    fixedHash: recipe.fixedHash,
    record,
    async planCase(item, shape) {
      const obstacle = item.concurrent ? NOT_SHARED : recipe.obstacle?.(item, shape);
      if (obstacle) return infeasible(obstacle);
      const defines = [`HB_${item.keyType}`, ...(recipe.fixedHash ? [] : [`HASH_${item.hash}`])].map((name) =>
        name.toUpperCase().replace('-', '_'),
      );
      const source = builds.get(String(defines)) ?? build(buildName(item), defines);
      builds.set(String(defines), source);
      try {
        return { source: await source, tableBytes: (recipe.bytes ?? externalBytes)(shape) };
      } catch (thrown) {
        if (thrown instanceof CompileError) return recipe.explain(thrown);
        throw thrown;
      }
    },
  };
}

export function planSource(path: string, flags: readonly string[]): PlannedTable {
  const explain = (error: CompileError): never => {
    throw new InputError(`Cannot compile the table ${path}:${error.isMissingCompiler ? ' ' : '\n'}${error.message}`);
  };
  return planCompiled({ name: stem(path), argument: path, file: path, flags, fixedHash: OWN_HASH, explain });
}

export function planPeer(peer: NativePeer, flags: readonly string[]): PlannedTable {
  const twin = peer.twinOf === undefined ? undefined : kernelTable(peer.twinOf);
  const unavailable = (why: string): string => `${peer.name} is unavailable: ${why}`;
  return planCompiled({
    name: peer.name,
    argument: peer.name,
    file: packagePath('native', 'peers', peer.file),
    flags: [...(peer.flags ?? []), ...flags],
    fixedHash: twin ? undefined : OWN_HASH,
    bytes:
      peer.name === 'std'
        ? undefined
        : (shape) => (shape.textBytes ? externalBytes(shape) : 2.5 * shape.slots * shape.slotBytes),
    obstacle(item, shape) {
      if (!ffi()) return unavailable(NO_KOFFI);
      if (!twin) return undefined;
      if (item.keyType === 'string' || !TWIN_HASHES.includes(item.hash))
        return `the C twins take integer keys, with ${TWIN_HASHES.join(', ')}`;
      return kernelObstacle(twin, item, shape);
    },
    explain(error) {
      const isAbsent = /No such file|not found|cannot find/.test(error.message);
      return infeasible(unavailable((isAbsent && peer.hint) || error.message.split('\n')[0] || 'it does not compile'));
    },
  });
}
