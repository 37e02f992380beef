// Reads the sections and the exported symbols of a 64-bit little-endian ELF library, as Linux has on x64 and arm64.
import { at, range } from '../../common/collections.ts';

const MAGIC = '\x7fELF\x02\x01';
/** Offsets in the file's header, in a section's header, and in a symbol. */
const HEADER = { sections: 0x28, sectionBytes: 0x3a, count: 0x3c };
const SECTION = { type: 4, flags: 8, address: 16, offset: 24, size: 32, link: 40 };
const SYMBOL = { bytes: 24, address: 8 };
const SHF_ALLOC = 2;

export const SECTION_TYPES = { relocations: 4, note: 7, zeros: 8, exportedSymbols: 11 };

export interface Section {
  type: number;
  isLoaded: boolean;
  address: number;
  size: number;
  /** A view of the file, which is empty for a section of zeros. */
  contents: Buffer;
  /** For a table of symbols, the number of the section that has their names. */
  link: number;
}

export const wordAt = (bytes: Buffer, offset: number): number => Number(bytes.readBigUInt64LE(offset));

/** A file of another format has no sections. */
export function readSections(file: Buffer): Section[] {
  if (file.toString('latin1', 0, MAGIC.length) !== MAGIC) return [];
  return range(file.readUInt16LE(HEADER.count)).map((index) => {
    const start = wordAt(file, HEADER.sections) + index * file.readUInt16LE(HEADER.sectionBytes);
    const type = file.readUInt32LE(start + SECTION.type);
    const offset = wordAt(file, start + SECTION.offset);
    const size = wordAt(file, start + SECTION.size);
    return {
      type,
      isLoaded: Boolean(file.readUInt32LE(start + SECTION.flags) & SHF_ALLOC),
      address: wordAt(file, start + SECTION.address),
      size,
      contents: file.subarray(offset, type === SECTION_TYPES.zeros ? offset : offset + size),
      link: file.readUInt32LE(start + SECTION.link),
    };
  });
}

export function exportedAddress(sections: readonly Section[], name: string): number | undefined {
  const symbols = sections.find(({ type }) => type === SECTION_TYPES.exportedSymbols);
  if (!symbols) return undefined;
  const names = at(sections, symbols.link).contents;
  for (let start = 0; start < symbols.size; start += SYMBOL.bytes) {
    const from = symbols.contents.readUInt32LE(start);
    if (names.toString('latin1', from, from + name.length + 1) === `${name}\0`)
      return wordAt(symbols.contents, start + SYMBOL.address);
  }
  return undefined;
}

/** The bytes that are loaded at an address, as a view of the file, if one section has them all. */
export function loadedBytes(sections: readonly Section[], address: number, length: number): Buffer | undefined {
  const section = sections.find(
    (each) => each.isLoaded && each.address <= address && address + length <= each.address + each.contents.length,
  );
  return section?.contents.subarray(address - section.address, address - section.address + length);
}
