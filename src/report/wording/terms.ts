// What the words of a report mean, for the place where each first appears.

import { hasOwnKeys, isOwnTable } from '../../analysis/summary/subject.ts';
import { unique } from '../../common/collections.ts';
import { traitsOf } from '../../results/cases.ts';
import type { Result } from '../../results/schema.ts';
import { PATTERN_MEANINGS, TABLE_MEANINGS, workloadTraits } from '../../results/traits.ts';

/** Each word with its meaning, and a pattern where it has other forms than its plural. */
type Term = [word: string, meaning: string, pattern?: string];

const GENERAL: Term[] = [
  ['u32', 'a 32-bit integer'],
  ['u64', 'a 64-bit integer'],
  ['uniform', 'drawn at random'],
  ['load', "the share of a table's slots that hold a key"],
  ['probe', 'a look at one slot'],
  ['cache line', 'the bytes that the processor fetches at once'],
  ['misprediction', 'a branch that the processor guessed wrongly', 'mispredict\\w*'],
  ['control', 'an easier version of a case, timed to show where its time goes'],
  ['tombstone', 'the mark that a deleted key leaves in its slot'],
];

/** What a built-in table is, where its name does not say. */
function describeTable(result: Result, table: string): string | undefined {
  const twinOf = traitsOf(result, table)?.twinOf;
  return twinOf ? `${twinOf}, written in C` : TABLE_MEANINGS.get(table);
}

/** Explains the words of some texts, apart from those of the texts that it was given before. */
export type Explainer = (...texts: string[]) => { word: string; meaning: string }[];

export function makeExplainer(result: Result): Explainer {
  const named = (names: string[], meaningOf: (name: string) => string | undefined): Term[] =>
    unique(names).flatMap((name): Term[] => {
      const meaning = meaningOf(name);
      return meaning ? [[name, meaning]] : [];
    });
  let unexplained = [
    ...named(
      result.cases.map((item) => item.workload),
      (workload) => workloadTraits({ workload }).meaning,
    ),
    ...named(
      result.cases.flatMap((item) => (isOwnTable(result, item) ? [] : item.table)),
      (table) => describeTable(result, table),
    ),
    ...named(
      result.cases.flatMap((item) => (hasOwnKeys(result, item) ? [] : item.keys)),
      (pattern) => PATTERN_MEANINGS.get(pattern),
    ),
    ...GENERAL,
  ];
  return (...texts) => {
    // A miss of a cache is no lookup.
    const text = texts.join(' ').replaceAll(/L\d miss/g, '');
    const placeOf = ([word, , pattern = `${word}(?:e?s)?`]: Term): number =>
      text.search(new RegExp(`(?<![\\w-])${pattern}(?![\\w-])`));
    const found = unexplained
      .filter((term) => placeOf(term) >= 0)
      .sort((left, right) => placeOf(left) - placeOf(right));
    unexplained = unexplained.filter((term) => !found.includes(term));
    return found.map(([word, meaning]) => ({ word, meaning }));
  };
}
