// The commits that a result's tables came from, in words and as the command that finds a change between two.
import { unique } from '../common/collections.ts';
import { commandFor } from './reproduce.ts';
import type { CaseResult, Result } from './schema.ts';

type Tables = Pick<Result, 'run' | 'tables'>;

const DIRTY = '-dirty';

/** A message names this many files. A result has them all. */
const MAX_FILES = 8;

export function listFiles(paths: readonly string[]): string {
  const more = paths.length > MAX_FILES ? ` and ${paths.length - MAX_FILES} more` : '';
  return `${paths.slice(0, MAX_FILES).join(', ')}${more}`;
}

/** What a table at a revision took from the working copy, or nothing. */
function describeBorrowed({ isBorrowed, borrowed = [] }: Result['tables'][number]): string {
  const parts = [isBorrowed && "the table's own file", listFiles(borrowed)].filter(Boolean);
  return parts.length > 0 ? `${parts.join(' and ')} from the working copy` : '';
}

/** A sentence on each revision's files that came from the working copy. They are the same at any revision. */
export function borrowedNotes(tables: Result['tables']): string[] {
  return unique(tables.map(describeBorrowed))
    .filter(Boolean)
    .map(
      (what) =>
        `A revision takes ${what}, so no change there can be seen. If a file had another name then, give that name, and if a build makes it, give --setup.`,
    );
}

export const shortCommit = (commit: string): string => commit.replace(/(?<=^\w{12})\w+/, '');
export const bareCommit = (commit: string): string => shortCommit(commit).replace(DIRTY, '');

/** A table's own commit or, where the result has none for it, that of the folder which the run was started in. */
export const commitOfTable = ({ run, tables }: Tables, table: string): string | null =>
  tables.find(({ name }) => name === table)?.commit ?? run.commit;

/** A sentence for each table that came from git, if any table is at a revision or the result is of `ab`. */
export function commitNotes({ run, tables }: Tables): string[] {
  if (!run.pair && !tables.some(({ revision }) => revision)) return [];
  return tables.flatMap((table, index) => {
    const { name, commit, revision, digest } = table;
    if (!commit) return [];
    const id = shortCommit(commit).replace(DIRTY, ', with uncommitted changes');
    if (!revision) return `${name} is the working copy, at commit ${id}.`;
    const twin = !run.pair && tables.slice(0, index).find((other) => other.digest === digest);
    const borrowed = describeBorrowed(table);
    return `${name} is commit ${id}${borrowed && `, with ${borrowed}`}${twin ? `, and has the same code as ${twin.name}` : ''}.`;
  });
}

/** The command that finds where this case changed between two commits. Only a table in a file of the user's has one. */
export function bisectCommand(
  result: Result,
  item: CaseResult,
  good: string | null,
  bad: string | null,
): string | undefined {
  const record = result.tables.find(({ name }) => name === item.table);
  const from = good && bareCommit(good);
  const to = bad && bareCommit(bad);
  if (!record || record.argument === record.name || record.inConfig || !from || !to || from === to) return undefined;
  const path = record.revision ? record.argument.slice(0, -record.revision.length - 1) : record.argument;
  return commandFor(result, [item], ['bisect', path, `${from}..${to}`]);
}
