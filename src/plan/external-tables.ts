import { readFileSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { InputError } from '../common/errors.ts';
import { fileError } from '../common/node/files.ts';
import { packagePath } from '../common/node/paths.ts';
import { OWN_HASH } from '../results/cases.ts';
import { keepFile, sha256Hex } from '../tables/cache.ts';
import { keptModule, type ModuleFiles, moduleFiles } from '../tables/javascript/module-files.ts';
import type { JavascriptPeer } from '../tables/peers.ts';
import { workloadNamed } from '../workloads/registry.ts';
import type { TableSource } from './case.ts';
import { infeasible, newTableRecord, type PlannedTable, type TableInspection, unsupported } from './planned-table.ts';

export function readTableFile(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (thrown) {
    throw fileError('read', path, thrown);
  }
}

function libraryFile(path: string): ModuleFiles {
  const contents = readTableFile(path);
  return { digest: sha256Hex(contents), keep: () => keepFile(contents, 'so') };
}

/** A JavaScript table that calls `probe` is counted from its own files, and timed from the kept copy, which lacks those calls. */
function withCounting(source: TableSource, files: ModuleFiles): TableSource {
  if (source.kind !== 'javascript' || !files.callsProbe) return source;
  files.keep();
  const path = keptModule(files.digest);
  if (path) return { ...source, path, counting: source.path };
  throw new InputError(
    `Cannot use the table ${source.path}: it calls probe(), so it is timed from a copy without those calls, and none could be made. Import its files by relative paths, and leave room in the cache folder.`,
  );
}

/** A JavaScript table or a ready library, once it has been inspected. */
export async function planLoaded(
  path: string,
  source: TableSource,
  inspection: TableInspection,
): Promise<PlannedTable> {
  if (inspection.problem) throw new InputError(`Cannot use the table ${path}: ${inspection.problem}`);
  const name = inspection.name ?? basename(path, extname(path));
  const read = async (): Promise<ModuleFiles> => (source.kind === 'javascript' ? moduleFiles(path) : libraryFile(path));
  const files = await read();
  const runnable = withCounting(source, files);
  return {
    name,
    kind: source.kind === 'javascript' ? 'javascript' : 'library',
    keep: files.keep,
    readFiles: async () => [path, ...(files.paths ?? []), ...(inspection.readFiles ?? [])],
    hasChanged: () =>
      read().then(
        ({ digest }) => digest !== files.digest,
        () => true,
      ),
    fixedHash: OWN_HASH,
    record: {
      ...newTableRecord(name, path),
      digest: files.digest,
      inConfig: 'pick' in source && source.pick !== undefined,
    },
    async planCase(item) {
      if (inspection.failure) return { status: 'failed', reason: `while loading, ${inspection.failure}` };
      return unsupported(name, item, inspection) ?? { source: runnable };
    },
  };
}

export const planJavascriptPeer = ({ name, file, whyInfeasible }: JavascriptPeer): PlannedTable => ({
  name,
  kind: 'javascript',
  fixedHash: OWN_HASH,
  async planCase(item, shape) {
    const withDeletes = workloadNamed(item.workload).reinserts === true;
    const why = whyInfeasible({ entries: item.entries, maps: shape.maps ?? 1, withDeletes });
    return why ? infeasible(why) : { source: { kind: 'javascript', path: packagePath('dist', 'src', file) } };
  },
});
