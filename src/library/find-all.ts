import { randomBytes } from 'node:crypto';
import { range } from '../common/collections.ts';
import { Workspace } from '../shared-memory.ts';
import { layOutSearch } from '../tables/wasm/rabin-karp.ts';
import { openTools, type Tools } from '../tables/wasm/tools.ts';

/** The text is searched this many symbols at a time, which bounds the memory that is kept between calls. */
const WINDOW = 2 ** 20;

let opened: { workspace: Workspace; tools: Tools } | undefined;

/**
 * Every position of `pattern` in `text`, overlapping ones too, by Rabin-Karp. Positions are those of
 * `indexOf`: UTF-16 code units in a string, and bytes in a byte array.
 */
export function findAll(text: string, pattern: string): number[];
export function findAll(text: Uint8Array, pattern: Uint8Array | string): number[];
export function findAll(text: string | Uint8Array, pattern: string | Uint8Array): number[] {
  const isText = typeof text === 'string';
  if (
    !(isText || text instanceof Uint8Array) ||
    !(typeof pattern === 'string' || (!isText && pattern instanceof Uint8Array))
  ) {
    throw new TypeError('findAll takes two strings, or a Uint8Array and then a Uint8Array or a string.');
  }
  const width = isText ? 2 : 1;
  const encoding = isText ? 'utf16le' : 'utf8';
  const toBytes = (part: string | Uint8Array): Uint8Array =>
    typeof part === 'string' ? Buffer.from(part, encoding) : part;
  const sought = toBytes(pattern);
  const length = sought.length / width;
  if (length === 0) return range(text.length + 1);
  if (!opened) {
    const workspace = new Workspace();
    opened = { workspace, tools: openTools(workspace.memory) };
  }
  const base = randomBytes(8).readBigUInt64LE() % (2n ** 61n - 1n);
  const found: number[] = [];
  const step = Math.max(WINDOW, length);
  for (let from = 0; from + length <= text.length; from += step) {
    opened.workspace.rewind();
    const search = layOutSearch(opened.workspace, toBytes(text.slice(from, from + step + length - 1)), sought, width);
    for (const position of search(isText ? opened.tools.searchCodeUnits : opened.tools.searchBytes, base).positions)
      found.push(from + position);
  }
  return found;
}
