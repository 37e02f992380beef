// A table of the user's, from the working copy or at a revision, with the commit that it came from.
import { existsSync } from 'node:fs';
import { InputError } from '../common/errors.ts';
import { checkedOutCommit } from '../common/node/git.ts';
import { moduleFiles } from '../tables/javascript/module-files.ts';
import { linksSharedLibrary } from '../tables/native/linked-files.ts';
import { asWritten, checkOut, relocateFlags } from '../tables/revisions/checkout.ts';
import { findRepository, folderAbove, resolveCommit, splitRevision } from '../tables/revisions/repository.ts';
import type { Options } from './options.ts';
import { type PlannedTable, renamed } from './planned-table.ts';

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
  const own = await checkOut({ root, commit, table: path, imports, setup, signal });
  if (
    linksSharedLibrary(relocateFlags(own.path, flags).filter((flag) => flag.startsWith('-l') || !flags.includes(flag)))
  )
    throw new InputError(
      `${reference} links a shared library from its repository, and one process cannot load two revisions of that. Name the library's sources, or its static library, in --cflags.`,
    );
  // The revision's folder is gone by the time that the user reads a message.
  const explain = (thrown: unknown): never => {
    if (thrown instanceof InputError) thrown.message = asWritten(thrown.message.replace(own.path, () => reference));
    throw thrown;
  };
  const table = await plan(own.path).catch(explain);
  const name = `${table.name}@${revision === commit ? commit.slice(0, 12) : revision}`;
  if (table.record)
    Object.assign(table.record, { argument: reference, commit, revision, repo, setup, isBorrowed: own.isBorrowed });
  return { ...renamed(table, name), planCase: (item, shape) => table.planCase(item, shape).catch(explain) };
}
