// A table of the user's, from the working copy or at a revision, with the commit that it came from.
import { existsSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { unique } from '../common/collections.ts';
import { InputError } from '../common/errors.ts';
import { checkedOutCommit } from '../common/node/git.ts';
import { listFiles } from '../results/revisions.ts';
import { moduleFiles } from '../tables/javascript/module-files.ts';
import { linksSharedLibrary } from '../tables/native/linked-files.ts';
import { asWritten, checkOut, type Placed, relocateFlags } from '../tables/revisions/checkout.ts';
import { findOrigins } from '../tables/revisions/origins.ts';
import { findRepository, folderAbove, resolveCommit, splitRevision } from '../tables/revisions/repository.ts';
import type { Options } from './options.ts';
import { type PlannedTable, renamed } from './planned-table.ts';

const COMPILED_REMEDY =
  "Reach the repository's files by relative paths, or by -I in --cflags, and not by absolute paths, CPATH or CC.";
const SCRIPT_REMEDY =
  "Reach the repository's files from the module's own place, as by import.meta.url, and not by absolute paths or from the current folder.";

function describeAbsent({ absent, checkout }: Placed): string {
  if (absent.length === 0) return '';
  const paths = listFiles(absent.map((path) => relative(checkout.root, path)));
  return `\nThat revision has submodules whose commits this clone lacks: ${paths}. If the table needs them, check out the revision once, and run "git submodule update --init".`;
}

/**
 * Returns a function that looks at every file which the table has read so far. It refuses a table that would measure today's
 * code under the revision's name, and notes in the table's record what else came from the working copy.
 */
function originCheck(reference: string, table: PlannedTable, own: Placed): (hashFile?: string) => Promise<void> {
  const seen = new Set<string | undefined>();
  let hasOwnFile = false;
  return async (hashFile) => {
    const module = table.kind === 'javascript' ? await moduleFiles(own.path) : undefined;
    const read = [...((await table.readFiles?.()) ?? []), ...(module?.packages ?? [])];
    // A hash of the user's own is an input of the run, and the same for every table.
    const files = read.filter((file) => !seen.has(file) && file !== hashFile);
    for (const file of [...files, hashFile]) seen.add(file);
    if (files.length === 0) return;
    const { revision, borrowed, bypassed } = findOrigins(own.checkout, files);
    if (bypassed.length > 0)
      throw new InputError(
        `${reference} reads ${listFiles(bypassed)} from the working copy, and the revision has other contents there. ${table.kind === 'javascript' ? SCRIPT_REMEDY : COMPILED_REMEDY}`,
      );
    hasOwnFile ||= revision.length > 0 || module?.isDynamic === true;
    if (!hasOwnFile)
      throw new InputError(
        `${reference} reads no file of that revision, so it would measure today's code${borrowed.length > 0 ? `: ${listFiles(borrowed)}` : ''}. If the table had another name then, give that name. If a build makes its files, give --setup.`,
      );
    const itself = relative(own.checkout.toMirrorPath(own.checkout.root), own.path).replaceAll(sep, '/');
    const others = borrowed.filter((path) => path !== itself);
    if (table.record && others.length > 0)
      table.record.borrowed = unique([...(table.record.borrowed ?? []), ...others]);
  };
}

/** `plan` plans the table in a file. */
export async function planAtRevision(
  reference: string,
  { repo, setup, cflags: flags = [] }: Options,
  plan: (path: string) => Promise<PlannedTable>,
  signal?: AbortSignal,
): Promise<PlannedTable> {
  const { path, revision } = splitRevision(reference);
  if (revision === undefined) {
    const table = await plan(path);
    if (table.record) Object.assign(table.record, { commit: checkedOutCommit(repo ?? folderAbove(path)), repo });
    return table;
  }
  const root = findRepository(path, repo);
  const commit = resolveCommit(root, revision);
  const imports = (existsSync(path) && (await moduleFiles(path)).paths) || [];
  const own = await checkOut({ root, commit, table: path, imports, setup, flags, signal });
  if (
    linksSharedLibrary(relocateFlags(own.path, flags).filter((flag) => flag.startsWith('-l') || !flags.includes(flag)))
  )
    throw new InputError(
      `${reference} links a shared library from its repository, and one process cannot load two revisions of that. Name the library's sources, or its static library, in --cflags.`,
    );
  // The revision's folder is gone by the time that the user reads a message.
  const explain = (thrown: unknown): never => {
    if (thrown instanceof InputError)
      thrown.message = asWritten(thrown.message.replace(own.path, () => reference)) + describeAbsent(own);
    throw thrown;
  };
  const table = await plan(own.path).catch(explain);
  const name = `${table.name}@${revision === commit ? commit.slice(0, 12) : revision}`;
  if (table.record)
    Object.assign(table.record, { argument: reference, commit, revision, repo, setup, isBorrowed: own.isBorrowed });
  const check = originCheck(reference, table, own);
  // A source is compiled only for its cases, and any other table has been loaded already.
  if (table.kind !== 'compiled') await check().catch(explain);
  async function planCase(...words: Parameters<PlannedTable['planCase']>): ReturnType<PlannedTable['planCase']> {
    const planned = await table.planCase(...words);
    if (table.kind === 'compiled') await check(words[0].hashFile);
    return planned;
  }
  return { ...renamed(table, name), planCase: (item, shape) => planCase(item, shape).catch(explain) };
}
