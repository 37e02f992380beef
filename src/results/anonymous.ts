import { homedir, hostname, userInfo } from 'node:os';
import { unique } from '../common/collections.ts';
import type { CaseResult, Result } from './schema.ts';

/** The folders of an absolute path, whether it stands alone or follows a quote, a bracket, "=" or a compiler's flag. */
const FOLDERS = /(?<=^|[\s"'(=:,]|^-[A-Za-z]|file:\/\/)(?:[A-Za-z]:)?[\\/](?!sys\/|proc\/)(?:[^\s\\/"']+[\\/])+/g;

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    return '';
  }
}

const folderOf = (path: string): string => /^.*[\\/]/.exec(path)?.[0] ?? '';

/** The result without host and user names, and with only the last part of each path. */
export function anonymous(result: Result): Result {
  // These may have spaces in them, which FOLDERS cannot see past.
  const paths = [
    ...result.tables.flatMap((table) => [table.argument, table.repo ?? '']),
    ...result.keyFiles.flatMap((file) => file.arguments),
    ...unique(result.cases.flatMap((item) => item.hashFile ?? [])),
    `${process.cwd()}/`,
    `${homedir()}/`,
  ];
  const folders = paths
    .map(folderOf)
    .filter((folder) => folder.length > 1)
    .sort((left, right) => right.length - left.length);
  const names = [result.machine.host ?? '', hostname(), userName()].filter((name) => name.length > 2);
  const withoutPaths = (text: string): string =>
    folders.reduce((rest, folder) => rest.replaceAll(folder, './'), text).replaceAll(FOLDERS, './');
  const scrub = (text: string): string =>
    withoutPaths(text).replaceAll(/[\w-]+(?:\.[\w-]+)*/g, (word) => (names.includes(word) ? '(withheld)' : word));
  const withReason = <Item extends { reason: string | null }>(item: Item): Item => ({
    ...item,
    reason: item.reason && scrub(item.reason),
  });
  function scrubCase(item: CaseResult): CaseResult {
    const hashFile = item.hashFile && withoutPaths(item.hashFile);
    if (item.status !== 'ok') return { ...withReason(item), hashFile };
    const { controls } = item;
    return {
      ...item,
      hashFile,
      controls: controls?.missing ? { ...controls, missing: scrub(controls.missing) } : controls,
    };
  }
  return {
    ...result,
    run: {
      ...result.run,
      warnings: result.run.warnings.map(scrub),
      leftOut: Object.fromEntries(Object.entries(result.run.leftOut).map(([what, why]) => [what, scrub(why)])),
    },
    machine: { ...result.machine, host: null },
    tables: result.tables.map((table) => ({
      ...table,
      argument: withoutPaths(table.argument),
      repo: table.repo && withoutPaths(table.repo),
      setup: table.setup && scrub(table.setup),
      flags: table.flags?.map(withoutPaths) ?? null,
    })),
    keyFiles: result.keyFiles.map((file) => ({ ...file, arguments: file.arguments.map(withoutPaths) })),
    cases: result.cases.map(scrubCase),
    baselineCases: result.baselineCases?.map(scrubCase),
    studies: result.studies.map(withReason),
    ...(result.changes && {
      changes: result.changes.map((change) => ({ ...withReason(change), metrics: change.metrics.map(withReason) })),
    }),
    ...(result.comparison && {
      comparison: {
        ...result.comparison,
        notes: result.comparison.notes.map(scrub),
        lost: result.comparison.lost.map(withReason),
      },
    }),
  };
}
