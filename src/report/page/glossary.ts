// What the page's names mean.
import { unique } from '../../common/collections.ts';
import type { Result } from '../../results/schema.ts';
import { box, type Child, element, section } from './dom.ts';

type TermKind = 'tables' | 'workloads' | 'hashes' | 'keys';

/** The build puts in the registries' own descriptions, which the page cannot import. */
declare const GLOSSARY: Record<TermKind, { name: string; help: string }[]>;

export const DEFINITIONS = {
  entries: 'the keys that the table holds',
  slots: "the table's places for entries; a table that sizes itself chooses its own",
  load: 'entries over slots',
  interval: 'covers the true median 95% of the time; a time from fewer than 6 rounds has none',
  probes: 'the slots, nodes or buckets that an operation examines, on average',
  textbook: "the textbook's probes under ideal hashing",
  lines: 'the distinct cache lines of the table that an operation touches',
  control: 'the same table shrunk into the fastest cache, timed beside a case to show where its time goes',
  simulated: "worked out from an operation's addresses and branches, and not read from the processor",
  'longest pause': 'the longest that one operation took in each of three repeats',
  'B/entry': "the table's bytes over its entries",
  'cache pressure': 'memory that is read between operations, to push the table out of the caches',
  seed: "the number that chooses a round's keys and hash functions",
} as const;

export function define(kind: TermKind, name: string): string {
  return GLOSSARY[kind].find((entry) => entry.name === name.replace(/^polynomial-.*/, 'polynomial'))?.help ?? '';
}

function terms(title: string, entries: readonly (readonly [string, string])[]): Child {
  const items = entries.flatMap(([name, help]) => (help ? [element('dt', {}, name), element('dd', {}, help)] : []));
  return items.length > 0 && box('', element('h3', {}, title), element('dl', {}, items));
}

export function glossarySection({ cases }: Result): Child {
  const used = (kind: TermKind, field: 'table' | 'workload' | 'hash' | 'keys'): [string, string][] =>
    unique(cases.map((item) => item[field])).map((name) => [name, define(kind, name)]);
  return section(
    'terms',
    'Terms',
    null,
    box(
      'terms',
      terms('Workloads', used('workloads', 'workload')),
      terms('Figures', Object.entries(DEFINITIONS)),
      terms('Tables', used('tables', 'table')),
      terms('Hashes and keys', [...used('hashes', 'hash'), ...used('keys', 'keys')]),
    ),
  );
}
