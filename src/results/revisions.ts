// The commits that a result's tables came from, in words and as the command that finds a change between two.
import { commandFor } from './reproduce.ts';
import type { CaseResult, Result } from './schema.ts';

type Tables = Pick<Result, 'run' | 'tables'>;

const DIRTY = '-dirty';

export const shortCommit = (commit: string): string => commit.replace(/(?<=^\w{12})\w+/, '');
export const bareCommit = (commit: string): string => shortCommit(commit).replace(DIRTY, '');

/** A table's own commit or, where the result has none for it, that of the folder which the run was started in. */
export const commitOfTable = ({ run, tables }: Tables, table: string): string | null =>
  tables.find(({ name }) => name === table)?.commit ?? run.commit;

/** A sentence for each table that came from git, if any table is at a revision or the result is of `ab`. */
export function commitNotes({ run, tables }: Tables): string[] {
  if (!run.pair && !tables.some(({ revision }) => revision)) return [];
  return tables.flatMap(({ name, commit, revision, isBorrowed, digest }, index) => {
    if (!commit) return [];
    const id = shortCommit(commit).replace(DIRTY, ', with uncommitted changes');
    if (!revision) return `${name} is the working copy, at commit ${id}.`;
    const twin = !run.pair && tables.slice(0, index).find((other) => other.digest === digest);
    return `${name} is commit ${id}${isBorrowed ? ", with the table's own file from the working copy" : ''}${twin ? `, and has the same code as ${twin.name}` : ''}.`;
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
