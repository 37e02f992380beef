// A digest of what a library runs. Two sources that compile to the same code have the same one, whatever their comments and folders.
import { readFileSync } from 'node:fs';
import { sha256Hex } from '../cache.ts';
import { loadedBytes, readSections, SECTION_TYPES, type Section, wordAt } from './elf.ts';

/** A relocation says where a pointer is and where it points. */
const RELOCATION = { bytes: 24, target: 16 };
/** Rust's `core::panic::Location` is a pointer to a file's name, the name's length, and then a line and a column. */
const LOCATION = { bytes: 24, length: 8, line: 16 };

/** Rust stores the line and column of each possible panic, which a comment above it moves. Only a panic's message reads them. */
function eraseLineNumbers(sections: readonly Section[]): void {
  for (const { contents } of sections.filter(({ type }) => type === SECTION_TYPES.relocations)) {
    for (let start = 0; start < contents.length; start += RELOCATION.bytes) {
      const location = loadedBytes(sections, wordAt(contents, start), LOCATION.bytes);
      if (!location) continue;
      const name = loadedBytes(
        sections,
        wordAt(contents, start + RELOCATION.target),
        wordAt(location, LOCATION.length),
      );
      if (name?.subarray(-3).toString('latin1') === '.rs') location.fill(0, LOCATION.line);
    }
  }
}

/** Covers the code and data that are loaded, and so leaves out debugging information, local names and the build's id. */
export function codeDigest(library: string): string {
  const file = readFileSync(library);
  const sections = readSections(file).filter(({ isLoaded, type }) => isLoaded && type !== SECTION_TYPES.note);
  if (sections.length === 0) return sha256Hex(file);
  eraseLineNumbers(sections);
  return sha256Hex(sections.map(({ address, size, contents }) => `${address} ${size} ${sha256Hex(contents)}`).join());
}
