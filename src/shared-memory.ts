import { InputError } from './common/errors.ts';
import { formatBytes, GiB } from './common/units.ts';

const PAGE = 65536;
/** Wasm's 4 GiB, less a page so that every end address fits in 32 bits. */
export const WORKSPACE_LIMIT = 4 * GiB - PAGE;
/** The kernels reserve the first page, for the null address and for the entry that `find` returns for an absent key. */
const FIRST_FREE = PAGE;

export function newMemory(bytes = 2 * PAGE): WebAssembly.Memory {
  if (typeof WebAssembly === 'undefined')
    throw new InputError(
      'This Node has no WebAssembly, which --jitless turns off. Start it without that flag, also in NODE_OPTIONS.',
    );
  try {
    return new WebAssembly.Memory({ initial: bytes / PAGE, maximum: 65536, shared: true });
  } catch {
    throw new InputError(
      'Cannot reserve address space for a WebAssembly memory. Raise the limit (ulimit -v), ' +
        'start Node with --disable-wasm-trap-handler, or keep fewer tables alive.',
    );
  }
}

/** A bump allocator over a shared WebAssembly memory, for keys and tables. It is rewound and reused, so the memory grows only to the largest single use. */
export class Workspace {
  readonly memory: WebAssembly.Memory;
  #top = FIRST_FREE;

  constructor(memory: WebAssembly.Memory = newMemory()) {
    this.memory = memory;
  }

  get top(): number {
    return this.#top;
  }

  /** Gives up everything reserved since `top` was read; by default, everything. */
  rewind(top: number = FIRST_FREE): void {
    this.#top = top;
  }

  /** Reserves `bytes` uninitialised bytes, aligned to a cache line, and returns their address. */
  reserve(bytes: number): number {
    const address = Math.ceil(this.#top / 64) * 64;
    // Word and vector loads may read a little past the end.
    const needed = address + bytes + 64;
    const missing = Math.ceil((needed - this.memory.buffer.byteLength) / PAGE);
    try {
      if (needed > WORKSPACE_LIMIT) throw new RangeError();
      if (missing > 0) this.memory.grow(missing);
    } catch {
      throw new RangeError(`Cannot allocate ${formatBytes(needed)} of WebAssembly memory. Use less data.`);
    }
    this.#top = address + bytes;
    return address;
  }

  /** Makes the next reservation start this many bytes into a 4 KiB page. */
  skipTo(offset: number): void {
    this.#top += (offset - (this.#top % 4096) + 4096) % 4096;
  }

  /** Reads one word of each cache line from `start` to `end`, or of only the last `maxBytes` bytes if the range is longer. */
  sweep(start: number, end: number, maxBytes: number): number {
    const from = 64 * Math.floor(Math.max(start, end - maxBytes) / 64);
    const words = new Int32Array(this.memory.buffer, from, (end - from) >>> 2);
    let sum = 0;
    for (let i = 0; i < words.length; i += 16) sum ^= words[i] as number;
    return sum;
  }

  bytes(address: number, count: number): Buffer {
    return Buffer.from(this.memory.buffer, address, count);
  }

  words(address: number, count: number): Uint32Array {
    return new Uint32Array(this.memory.buffer, address, count);
  }

  longs(address: number, count: number): BigUint64Array {
    return new BigUint64Array(this.memory.buffer, address, count);
  }

  doubles(address: number, count: number): Float64Array {
    return new Float64Array(this.memory.buffer, address, count);
  }
}
