// Zstandard files (RFC 8878). Node has no decoder before 22.15, so this uses the reference one, built for WebAssembly.
// It unpacks a whole frame at a time, since as a stream it refuses the large windows of `zstd --long`.
import { GiB, KiB } from '../../common/units.ts';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
const LONGEST_HEADER = 18;
const LARGEST_BLOCK = 128 * KiB;
/** The decoder has 2 GiB of memory, which must hold a frame's packed and unpacked bytes together. */
export const LARGEST_FRAME = 1.75 * GiB;
/** The header byte for a window of 1 GiB, the largest that a 32-bit decoder accepts. The window does not matter when a whole frame is decoded at once. */
const LARGEST_WINDOW = 20 << 3;

const isSkippable = (magic: number): boolean => (magic & ~15) === SKIPPABLE_MAGIC;

export function isZstd(head: Buffer): boolean {
  return head.length >= 4 && (head.readUInt32LE(0) === FRAME_MAGIC || isSkippable(head.readUInt32LE(0)));
}

interface Frame {
  end: number;
  /** An upper bound on the frame's unpacked size. */
  maxBytes: number;
  /** For a frame that goes on beyond the data, a frame of its whole blocks. */
  shortened?: Buffer;
}

/** Walks the headers of a frame and its blocks, and lowers a window that the decoder would refuse. */
function prepareFrame(packed: Buffer, start: number, isStart: boolean): Frame {
  const magic = packed.readUInt32LE(start);
  if (isSkippable(magic)) return { end: start + 8 + packed.readUInt32LE(start + 4), maxBytes: 0 };
  if (magic !== FRAME_MAGIC) throw new Error('something other than a frame follows');
  const flags = packed.readUInt8(start + 4);
  const hasWindow = (flags & 32) === 0;
  if (hasWindow) packed[start + 5] = Math.min(packed.readUInt8(start + 5), LARGEST_WINDOW);
  const dictionaryBytes = (1 << (flags & 3)) >> 1;
  const sizeBytes = flags >> 6 === 0 ? Number(!hasWindow) : 1 << (flags >> 6);
  let end = start + 5 + Number(hasWindow) + dictionaryBytes + sizeBytes;
  let maxBytes = 0;
  const first = end;
  let last = end;
  let isLast = false;
  while (!isLast) {
    if (isStart && end + LARGEST_BLOCK + 8 > packed.length) {
      // This header has neither the frame's size nor its checksum.
      const shortened = Buffer.concat([
        packed.subarray(start, start + 4),
        Buffer.of(0, LARGEST_WINDOW),
        packed.subarray(first, end),
      ]);
      (shortened[6 + last - first] as number) |= 1;
      return { end: packed.length, maxBytes, shortened };
    }
    last = end;
    const block = packed.readUIntLE(end, 3);
    const isRun = (block & 6) === 2;
    const isCompressed = (block & 6) === 4;
    const size = block >> 3;
    isLast = (block & 1) === 1;
    maxBytes += isCompressed ? LARGEST_BLOCK : size;
    end += 3 + (isRun ? 1 : size);
  }
  const checksumBytes = flags & 4;
  return { end: end + checksumBytes, maxBytes };
}

/** Returns undefined if the data is larger than `limit`, and throws if it is damaged. With `isStart`, more of `packed` follows. */
export type Unpacker = (packed: Buffer, limit: number, isStart: boolean) => Buffer | undefined;

export async function zstdUnpacker(): Promise<Unpacker> {
  const decoder = new (await import('zstddec')).ZSTDDecoder();
  await decoder.init();
  return (packed, limit, isStart) => {
    const parts: Uint8Array[] = [];
    for (let start = 0, total = 0; start + (isStart ? LONGEST_HEADER : 0) < packed.length; ) {
      const { end, maxBytes, shortened } = prepareFrame(packed, start, isStart);
      if (end > packed.length && !isStart) throw new Error('the last frame does not end');
      const spare = Math.min(LARGEST_FRAME - (end - start), limit - total);
      if (spare <= 0) return undefined;
      if (maxBytes > 0) {
        // The decoder reports any failure by returning nothing.
        const part = decoder.decode(shortened ?? packed.subarray(start, end), Math.min(maxBytes, spare));
        if (part.length === 0 && maxBytes > spare) return undefined;
        if (part.length === 0) throw new Error('a frame cannot be decoded');
        parts.push(part);
        total += part.length;
      }
      start = end;
    }
    const [only] = parts;
    return only && parts.length === 1 ? Buffer.from(only.buffer) : Buffer.concat(parts);
  };
}
