// The user's objects and libraries that a build's flags link in. They are as much the table's code as its source is.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isFile } from '../../common/node/files.ts';
import { sha256Hex } from '../cache.ts';

const SHARED = /\.(?:so(?:\.\d+)*|dylib)$/;
const STATIC = /\.(?:o|a|rlib)$/;

/** The values of an option such as -L, whether joined to it or in the next word. Rust may put a kind before one, as in native=. */
export const optionValues = (words: readonly string[], option: string): string[] =>
  words.flatMap((word, index) =>
    word.startsWith(option) ? (word.slice(option.length) || words[index + 1] || '').replace(/^[a-z]+=/, '') : [],
  );

/** Those named by a path, and those that -l finds in a folder given with -L. The system's own are left out. */
export function linkedFiles(flags: readonly string[]): string[] {
  const words = flags.flatMap((flag) => flag.split(','));
  const searched = optionValues(words, '-L').flatMap((folder) =>
    optionValues(words, '-l').flatMap((name) =>
      (name.startsWith(':') ? [name.slice(1)] : ['so', 'dylib', 'a'].map((ending) => `lib${name}.${ending}`)).map(
        (file) => join(folder, file),
      ),
    ),
  );
  return [...words.map((word) => word.replace(/^\w+=/, '')), ...searched].filter(
    (path) => (SHARED.test(path) || STATIC.test(path)) && isFile(path),
  );
}

/** Any file that these words name, such as a linker script, a profile or the compiler's wrapper. */
export function namedFiles(words: readonly string[]): string[] {
  return words.flatMap((word) => word.split(/[,=@]/)).filter(isFile);
}

const digests = new Map<string, string>();

/** The system's libraries are asked about for every build, so each version of a file is read once. */
export function fileDigest(path: string): string {
  const { ctimeNs, size } = statSync(path, { bigint: true });
  const version = `${ctimeNs} ${size} ${path}`;
  const digest = digests.get(version) ?? sha256Hex(readFileSync(path));
  digests.set(version, digest);
  return digest;
}

export const sharedLibraries = (flags: readonly string[]): string[] =>
  linkedFiles(flags).filter((path) => SHARED.test(path));

/** A kept build of such a table would load today's library. */
export const linksSharedLibrary = (flags: readonly string[]): boolean => sharedLibraries(flags).length > 0;
