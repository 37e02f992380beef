import { unknownName } from '../../common/names.ts';
import { KEY_TYPE_HELP } from '../../keys/key-type.ts';
import { PATTERNS } from '../../keys/patterns.ts';
import { findConfig, loadConfig } from '../../plan/config-file.ts';
import { knownSuites } from '../../plan/suites.ts';
import { columns, paragraphs, titled } from '../../report/terminal/text.ts';
import { toJson } from '../../results/file.ts';
import { HASH_FAMILIES } from '../../tables/hashes.ts';
import { BUILT_IN_TABLES } from '../../tables/peers.ts';
import { WORKLOADS } from '../../workloads/registry.ts';
import { STUDIES } from '../../workloads/studies/registry.ts';
import { type Command, EXIT, valued } from '../command.ts';

export const listCommand: Command = {
  name: 'list',
  words: ['[KIND]', 0, 1],
  summary: 'Suites, tables, hashes, keys and workloads',
  options: { config: valued('a config file, for its suites') },
  examples: [
    ['list', 'everything'],
    ['list tables', 'what --table takes'],
  ],
  async run({ flags, words: [kind], json }, terminal) {
    const suites = knownSuites(await loadConfig(findConfig(flags.config)));
    const kinds: Record<string, readonly { name: string; help: string }[]> = {
      suites: suites.map(({ name, question }) => ({ name, help: question ?? 'from the config' })),
      tables: BUILT_IN_TABLES,
      hashes: HASH_FAMILIES.map(({ name, help }) => ({ name: name === 'polynomial' ? 'polynomial-K' : name, help })),
      keyTypes: Object.entries(KEY_TYPE_HELP).map(([name, help]) => ({ name, help })),
      keys: PATTERNS,
      workloads: WORKLOADS,
      studies: STUDIES,
    };
    if (kind !== undefined && !Object.hasOwn(kinds, kind)) throw unknownName('kind', kind, Object.keys(kinds));
    const shown = Object.entries(kinds).filter(([name]) => (kind ?? name) === name);
    const data = shown.map(([title, entries]) => [title, entries.map(({ name, help }) => ({ name, help }))]);
    const tables = shown.map(([title, entries]) =>
      titled(title, columns(entries.map(({ name, help }) => [name, help]))),
    );
    terminal.out(json ? toJson(Object.fromEntries(data)) : paragraphs(...tables));
    return EXIT.fine;
  },
};
