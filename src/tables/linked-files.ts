// The user's objects and libraries that a build's flags link in. They are as much the table's code as its source is.
import { statSync } from 'node:fs';
import { join } from 'node:path';

const SHARED = /\.(?:so(?:\.\d+)*|dylib)$/;
const STATIC = /\.(?:o|a|rlib)$/;

/** Those named by a path, and those that -l finds in a folder given with -L. The system's own are left out. */
export function linkedFiles(flags: readonly string[]): string[] {
  const words = flags.flatMap((flag) => flag.split(','));
  const valuesOf = (option: string): string[] =>
    words.flatMap((word, index) =>
      word.startsWith(option) ? (word.slice(2) || words[index + 1] || '').replace(/^[a-z]+=/, '') : [],
    );
  const searched = valuesOf('-L').flatMap((folder) =>
    valuesOf('-l').flatMap((name) =>
      (name.startsWith(':') ? [name.slice(1)] : ['so', 'dylib', 'a'].map((ending) => `lib${name}.${ending}`)).map(
        (file) => join(folder, file),
      ),
    ),
  );
  return [...words.map((word) => word.replace(/^\w+=/, '')), ...searched].filter((path) => {
    try {
      return (SHARED.test(path) || STATIC.test(path)) && statSync(path).isFile();
    } catch {
      return false;
    }
  });
}

/** A kept build of such a table would load today's library. */
export const linksSharedLibrary = (flags: readonly string[]): boolean =>
  linkedFiles(flags).some((path) => SHARED.test(path));
