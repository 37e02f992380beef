// Where a loop lies in a 64-byte block of code can change its speed by a tenth, and any edit moves it. So a table is
// compiled once and linked four times, behind different padding, and the rounds rotate through those libraries.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '../../../common/collections.ts';
import { findKept, sha256Hex } from '../../cache.ts';

/** Bytes before the code. They give each of the four places in a block, and move the code about its page as well. */
export const PADDINGS = [0, 1104, 2208, 3312];
const CODE_ALIGNMENT = 16n;

/** Offsets in a 64-bit ELF file's header, and in the header of each of its sections. */
const ELF = { magic: '\x7fELF\x02\x01', sections: 0x28, sectionBytes: 0x3a, count: 0x3c };
const SECTION = { flags: 8, size: 32, alignment: 48, isCode: 4n };

/** Code that asked for a wider alignment, as under -falign-functions=64, would land in the same place behind any padding. */
export function loosenAlignment(objectFile: string): void {
  const bytes = readFileSync(objectFile);
  if (bytes.toString('latin1', 0, ELF.magic.length) !== ELF.magic) return;
  const first = Number(bytes.readBigUInt64LE(ELF.sections));
  // A count too large for its field is in the first section's size.
  const count = bytes.readUInt16LE(ELF.count) || Number(bytes.readBigUInt64LE(first + SECTION.size));
  for (const start of range(count).map((index) => first + index * bytes.readUInt16LE(ELF.sectionBytes))) {
    const isCode = bytes.readBigUInt64LE(start + SECTION.flags) & SECTION.isCode;
    if (isCode && bytes.readBigUInt64LE(start + SECTION.alignment) > CODE_ALIGNMENT)
      bytes.writeBigUInt64LE(CODE_ALIGNMENT, start + SECTION.alignment);
  }
  writeFileSync(objectFile, bytes);
}

/** The words that put this much padding first in a link. Its symbol keeps the linker from dropping it as unused. */
export function paddingWords(folder: string, bytes: number): string[] {
  const path = join(folder, `padding-${bytes}.s`);
  const lines = ['.text', '.balign 64', '.globl hb_padding', '.hidden hb_padding', `hb_padding: .skip ${64 + bytes}`];
  writeFileSync(path, [...lines, '.section .note.GNU-stack,"",%progbits', ''].join('\n'));
  return [path, '-Wl,-u,hb_padding'];
}

/** The digests that a build's layouts are kept under. The first is the build's own. */
export const layoutDigests = (build: string): string[] =>
  PADDINGS.map((bytes) => (bytes === 0 ? build : sha256Hex(`${build} ${bytes}`).slice(0, 32)));

/** A build's libraries, if the cache has them all. */
export function keptLayouts(build: string): string[] | undefined {
  const found = layoutDigests(build).flatMap((digest) => findKept(digest, 'so') ?? []);
  return found.length === PADDINGS.length ? found : undefined;
}
