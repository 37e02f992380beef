// The bytes of a key file or a trace: from a file or a pipe, and unpacked if they are gzip or Zstandard.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { isatty } from 'node:tty';
import { constants, gunzipSync } from 'node:zlib';
import { sumOf } from '../../common/collections.ts';
import { describeThrown, errorCode, InputError } from '../../common/errors.ts';
import { fileError } from '../../common/node/files.ts';
import { isOutOfMemory, lackOfMemory, requireMemory, spareBytes } from '../../common/node/memory.ts';
import { formatBytes, GiB, KiB, MiB } from '../../common/units.ts';
import { isZstd, LARGEST_FRAME, type Unpacker, zstdUnpacker } from './zstd.ts';

export const STANDARD_INPUT = '-';
const LARGEST_FILE = 2 * GiB;
/** Reads are small, so that the rows of one read are already garbage when the garbage collector runs, and need not be copied. */
const READ_BYTES = 32 * KiB;
/** The memory that is left is checked once in so many bytes. */
const CHECKED_BYTES = 4 * MiB;
const TOO_LARGE = `the limit is ${formatBytes(LARGEST_FILE)}. Use a sample of it, or a smaller --first for a trace`;
export const READ_FIRST = 'Read only its start, as with --first 10000000';

type FileFlag = '--keys' | '--trace';

/** Unsupported formats, recognised by their first bytes in hexadecimal, each with advice on converting it. FLAG stands for --keys or --trace. */
const FOREIGN: [RegExp, string][] = [
  [/^504b0304/, 'a zip archive, or a spreadsheet such as .xlsx. Unpack it, or save it as CSV'],
  [/^d0cf11e0/, 'an old Office file, such as .xls. Save it as CSV'],
  [/^fd377a585a00/, 'compressed with xz. Pipe it in: xz -dc FILE | hashbench run FLAG -'],
  [/^425a683.314159/, 'compressed with bzip2. Pipe it in: bzip2 -dc FILE | hashbench run FLAG -'],
  [/^04224d18/, 'compressed with LZ4. Pipe it in: lz4 -dc FILE | hashbench run FLAG -'],
  [/^377abcaf/, 'a 7z archive. Unpack it'],
  [/^.{514}7573746172(?:00|2020)/, 'a tar archive. Unpack it'],
  [/^5041523115/, 'a Parquet file. Export it as CSV'],
  [/^4152524f573100/, 'an Arrow file. Export it as CSV'],
  [/^53514c69746520666f726d6174/, 'an SQLite database. Export it as CSV'],
  [/^934e554d5059/, "a NumPy array. Save it with numpy.savetxt and fmt='%d'"],
  [/^255044462d/, 'a PDF. Save its data as text or CSV'],
  [/^(?:efbbbf)?3c(?:3f786d6c|21444f4354595045|21646f6374797065)/, 'XML or HTML. Save its data as text or CSV'],
];

export interface Bytes {
  /** Infinite where only the start is read, and the size is not known. */
  size: number;
  /** The first of `chunks`. */
  head: Buffer;
  /** Every chunk but the last has a multiple of 8 bytes. */
  chunks(): Generator<Buffer>;
}

export const displayName = (path: string): string => (path === STANDARD_INPUT ? 'standard input' : path);

/** Reads until the buffer is full, or there is no more. */
function readFully(descriptor: number, bytes: Buffer): Buffer {
  let done = 0;
  while (done < bytes.length) {
    try {
      const count = readSync(descriptor, bytes, done, bytes.length - done, null);
      if (count === 0) break;
      done += count;
    } catch (thrown) {
      if (errorCode(thrown) === 'EOF') break;
      if (errorCode(thrown) !== 'EAGAIN') throw thrown;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
  return bytes.subarray(0, done);
}

function* readChunks(path: string): Generator<Buffer> {
  let descriptor = 0;
  try {
    if (path !== STANDARD_INPUT) descriptor = openSync(path, 'r');
    if (isatty(descriptor)) throw new Error('it is a terminal. Pipe the keys in, or name a file');
    for (let total = 0; ; total += READ_BYTES) {
      if (total > LARGEST_FILE) throw new Error(TOO_LARGE);
      if (total > 0 && total % CHECKED_BYTES === 0) requireMemory(CHECKED_BYTES);
      const bytes = readFully(descriptor, Buffer.allocUnsafe(READ_BYTES));
      if (bytes.length > 0) yield bytes;
      if (bytes.length < READ_BYTES) return;
    }
  } catch (thrown) {
    throw thrown instanceof InputError ? thrown : fileError('read', displayName(path), thrown);
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

/** The command that writes a file's unpacked contents to standard output. */
function catCommand(path: string): string {
  if (/\.zstd?$/i.test(path)) return 'zstd -dc --long=31';
  if (/\.gz$/i.test(path)) return 'gzip -dc';
  return 'cat';
}

/** Advice for a file that is too large. */
function sizeAdvice(path: string, flag: FileFlag): string {
  if (flag === '--trace') return READ_FIRST;
  return `Pipe in its first part: ${catCommand(path)} FILE | head -n 10000000 | hashbench run ${flag} -`;
}

/** Keeps the chunks as they are first asked for, so that they can be gone through again. Unless `isPartial`, it takes them all at once. */
function inMemory(source: Iterator<Buffer>, isPartial: boolean): Bytes {
  const kept: Buffer[] = [];
  function* chunks(): Generator<Buffer> {
    for (let index = 0; ; index++) {
      const chunk = kept[index] ?? source.next().value;
      if (!chunk) return;
      kept[index] = chunk;
      yield chunk;
    }
  }
  const [head = Buffer.alloc(0)] = chunks();
  return { size: isPartial ? Number.POSITIVE_INFINITY : sumOf([...chunks()], ({ length }) => length), head, chunks };
}

/** The contents of each pipe are kept, because a pipe can be read only once and its keys may be needed for several key types. */
const pipes = new Map<string, Bytes>();

function openSource(path: string, flag: FileFlag, isPartial: boolean): Bytes {
  try {
    const status = path === STANDARD_INPUT ? undefined : statSync(path);
    if (status?.isCharacterDevice() || status?.isBlockDevice())
      throw new Error('it is a device. Save the keys in a file, or pipe them in');
    if (status && status.size > LARGEST_FILE && !isPartial)
      throw new Error(
        `it has ${formatBytes(status.size)}, and the limit is ${formatBytes(LARGEST_FILE)}. ${sizeAdvice(path, flag)}`,
      );
    if (status && !status.isFIFO() && !status.isSocket()) {
      const [head = Buffer.alloc(0)] = readChunks(path);
      return { size: status.size, head, chunks: () => readChunks(path) };
    }
    const piped = pipes.get(path) ?? inMemory(readChunks(path), isPartial);
    pipes.set(path, piped);
    return piped;
  } catch (thrown) {
    throw thrown instanceof InputError ? thrown : fileError('read', path, thrown);
  }
}

const gunzip: Unpacker = (packed, limit, isStart) => {
  try {
    const finishFlush = isStart ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
    return gunzipSync(packed, { maxOutputLength: limit, chunkSize: MiB, finishFlush });
  } catch (thrown) {
    if (errorCode(thrown) === 'ERR_BUFFER_TOO_LARGE') return undefined;
    throw thrown;
  }
};

const COMPRESSIONS = [
  {
    name: 'gzip',
    matches: (head: Buffer) => head.toString('hex', 0, 3) === '1f8b08',
    unpacker: async () => gunzip,
    limit: LARGEST_FILE,
  },
  { name: 'Zstandard', matches: isZstd, unpacker: zstdUnpacker, limit: LARGEST_FRAME },
];

async function decompress(path: string, flag: FileFlag, bytes: Bytes, isPartial: boolean): Promise<Bytes> {
  const compression = COMPRESSIONS.find(({ matches }) => matches(bytes.head));
  if (!compression) return bytes;
  const { name, unpacker, limit } = compression;
  const unpack = await unpacker();
  function unpackAll(packed: Buffer, isStart: boolean): Buffer {
    // Both decoders hold what they have unpacked twice over.
    const room = Math.max(Math.floor(spareBytes() / 2), MiB);
    let all: Buffer | undefined;
    try {
      all = unpack(packed, Math.min(limit - 1, room), isStart);
    } catch (thrown) {
      if (isOutOfMemory(thrown)) throw lackOfMemory();
      const cause = thrown instanceof RangeError ? 'it ends too soon' : describeThrown(thrown);
      throw new InputError(
        `Cannot unpack ${displayName(path)}: its ${name} data is damaged or cut short (${cause}). Copy or compress it again.`,
      );
    }
    if (all) return all;
    if (room < limit) throw lackOfMemory();
    throw new InputError(
      `Cannot unpack ${displayName(path)}: the limit is ${formatBytes(limit)}. ${isPartial ? 'Give a smaller --first' : sizeAdvice(path, flag)}.`,
    );
  }
  // Neither decoder can go on where it stopped, so a file's start is unpacked again each time that it has doubled.
  function* chunks(): Generator<Buffer> {
    const packed: Buffer[] = [];
    let done = 0;
    function* more(isStart: boolean): Generator<Buffer> {
      const all = unpackAll(Buffer.concat(packed), isStart);
      for (; done + (isStart ? READ_BYTES : 1) <= all.length; done += READ_BYTES)
        yield all.subarray(done, done + READ_BYTES);
    }
    for (const chunk of bytes.chunks())
      if (Number.isInteger(Math.log2(packed.push(chunk))) && isPartial) yield* more(true);
    yield* more(false);
  }
  return inMemory(chunks(), isPartial);
}

/** `digest` is of the bytes that have been read, after unpacking. */
export async function openBytes(
  path: string,
  flag: FileFlag,
  isPartial = false,
): Promise<Bytes & { digest(): string }> {
  const hash = createHash('sha256');
  const bytes = await decompress(path, flag, openSource(path, flag, isPartial), isPartial);
  const [, foreign] = FOREIGN.find(([start]) => start.test(bytes.head.toString('hex', 0, 272))) ?? [];
  if (foreign) throw new InputError(`Cannot read ${displayName(path)}: it is ${foreign.replace('FLAG', flag)}.`);
  function* chunks(): Generator<Buffer> {
    for (const chunk of bytes.chunks()) {
      hash.update(chunk);
      yield chunk;
    }
  }
  return { ...bytes, chunks, digest: () => hash.digest('hex') };
}
