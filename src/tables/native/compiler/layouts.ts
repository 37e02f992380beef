// Where a loop lies in a 64-byte block of code can change its speed by a tenth, and any edit moves it. So a table is
// compiled once and linked four times, behind different padding, and the rounds rotate through those libraries.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findKept, sha256Hex } from '../../cache.ts';
import { exportedAddress, readSections } from '../elf.ts';

/** Bytes before the code. They give each of the four places in a block, and move the code about its page as well. */
export const PADDINGS = [0, 1104, 2208, 3312];
const BLOCK_BYTES = 64;

/** Writes a file into the folder, and returns the words that put this much padding first in a link. */
type Padder = (folder: string, bytes: number) => string[];

/**
 * Code that asks for a wider alignment, as under -falign-functions=64, would land in the same place behind any padding.
 * SUBALIGN overrides that for all the code, including what -flto generates during the link. The order is that of GNU ld's own script.
 */
const padByScript: Padder = (folder, bytes) => {
  const path = join(folder, `padding-${bytes}.ld`);
  const code = ['.unlikely', '.startup', '.hot', ''].map((kind) => `*(.text${kind} .text${kind}.*)`).join(' ');
  const text = `.text : SUBALIGN(16) { . = ALIGN(${BLOCK_BYTES}); . += ${bytes}; ${code} }`;
  writeFileSync(path, `SECTIONS { ${text} } INSERT BEFORE .fini;\n`);
  return ['-T', path];
};

/** For gold and mold, which take no such script. The symbol keeps the linker from dropping the padding as unused. */
const padByAssembly: Padder = (folder, bytes) => {
  const path = join(folder, `padding-${bytes}.s`);
  const symbol = ['.globl hb_padding', '.hidden hb_padding', `hb_padding: .skip ${BLOCK_BYTES + bytes}`];
  const lines = ['.text', `.balign ${BLOCK_BYTES}`, ...symbol, '.section .note.GNU-stack,"",%progbits', ''];
  writeFileSync(path, lines.join('\n'));
  return [path, '-Wl,-u,hb_padding'];
};

/** The first that the linker accepts is used. */
export const PADDERS = [padByScript, padByAssembly];

/** The digests that a build's layouts are kept under. The first is the build's own. */
export const layoutDigests = (build: string): string[] =>
  PADDINGS.map((bytes) => (bytes === 0 ? build : sha256Hex(`${build} ${bytes}`).slice(0, 32)));

const placeInBlock = (library: string): number =>
  (exportedAddress(readSections(readFileSync(library)), 'hb_find') ?? 0) % BLOCK_BYTES;

/** A build's libraries, if the cache has them all and the linker really gave each one's code a place of its own. */
export function keptLayouts(build: string): string[] | undefined {
  const found = layoutDigests(build).flatMap((digest) => findKept(digest, 'so') ?? []);
  return new Set(found.map(placeInBlock)).size === PADDINGS.length ? found : undefined;
}
