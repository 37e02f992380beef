// Which hash each table runs with, where the user may bring headers of their own.
import { basename, extname, isAbsolute } from 'node:path';
import { splitIntoGroups } from '../common/collections.ts';
import { NO_HASH, OWN_HASH } from '../results/cases.ts';
import { HASH_NAMES } from '../tables/hashes.ts';
import { TWINS } from '../tables/peers.ts';
import type { Case, RunnableCase } from './case.ts';
import { freeName } from './catalog.ts';
import type { PlannedTable } from './planned-table.ts';

export type Hash = Pick<Case, 'hash' | 'hashFile'>;

export const hasOwnHash = ({ hash = [] }: { hash?: string[] }): boolean => hash.some((each) => isAbsolute(each));

export class Hashes {
  readonly #names = new Map<string, string>();

  /** A header is named after its file, but never takes the name of a family or of another header. */
  #open(reference: string): Hash {
    if (!isAbsolute(reference)) return { hash: reference };
    const stem = basename(reference, extname(reference));
    const taken = [OWN_HASH, NO_HASH, ...HASH_NAMES, ...this.#names.values(), /^polynomial-\d+$/.exec(stem)?.[0] ?? ''];
    const hash = this.#names.get(reference) ?? freeName(stem, taken);
    this.#names.set(reference, hash);
    return { hash, hashFile: reference };
  }

  /** A table with a hash of its own runs once for all the families. It is infeasible with each header, so that its absence is explained. */
  of({ fixedHash }: PlannedTable, references: readonly string[]): Hash[] {
    const all = references.map((reference) => this.#open(reference));
    if (!fixedHash) return all;
    const own = all.filter(({ hashFile }) => hashFile);
    return own.length < all.length ? [{ hash: fixedHash }, ...own] : own;
  }
}

/** What the studies of hashes are about, if a hash is the user's own: a case of a C version for each hash, set of keys and size. */
export function subjectsAmong(cases: readonly RunnableCase[]): RunnableCase[] {
  const twins = cases.filter(({ case: item }) => TWINS.includes(item.table) && !item.inputs);
  if (!twins.some((planned) => planned.case.hashFile)) return [];
  const keyOf = ({ case: item }: RunnableCase): string =>
    [item.table, item.hash, item.keyType, item.keys, item.entries].join();
  return splitIntoGroups(twins, keyOf).map(([first]) => first);
}
