// Where the copies of a case wait for each other. copies.ts lists the steps.
import { ftruncateSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { realClock } from '../../src/common/node/clock.ts';
import { ffi } from '../../src/common/node/ffi.ts';
import { libc } from '../../src/machine/libc.ts';

export const AWAKE = 0;
export const WARM = 1;
const STOPPED = 2;
const BYTES = 64;
const READ_AND_WRITE = 3;
const MAP_SHARED = 1;
const MFD_CLOEXEC = 1;
/** A copy that crashes never arrives. One that has waited this long lets its event loop run, which is where it hears of that. */
const PATIENCE_NS = 20e6;

/** Counters in memory that a worker and its companions all map. */
export class CopyBarrier {
  readonly descriptor: number;
  readonly #cells: Int32Array;

  /** A companion gives the descriptor that it inherited. */
  constructor(descriptor?: number) {
    const calls = libc();
    if (typeof calls === 'string') throw new Error(calls);
    this.descriptor = descriptor ?? calls.createMemoryFile?.('hashbench', MFD_CLOEXEC) ?? -1;
    if (this.descriptor < 0) throw new Error('memfd_create failed, so the processes of a case cannot share memory');
    ftruncateSync(this.descriptor, BYTES);
    const address = calls.mmap(0, BYTES, READ_AND_WRITE, MAP_SHARED, this.descriptor, 0);
    if (address === -1) throw new Error(`mmap gave ${calls.lastError()}`);
    this.#cells = new Int32Array(ffi()?.view(BigInt(address), BYTES) as ArrayBuffer);
  }

  reset(): void {
    for (const cell of [AWAKE, WARM, STOPPED]) Atomics.store(this.#cells, cell, 0);
  }

  get isStopped(): boolean {
    return Atomics.load(this.#cells, STOPPED) > 0;
  }

  stop(): void {
    Atomics.store(this.#cells, STOPPED, 1);
  }

  /** Waits until all the copies have arrived at this step, or one has stopped. */
  async gather(cell: number, copies: number, meanwhile?: () => unknown): Promise<void> {
    Atomics.add(this.#cells, cell, 1);
    let since = realClock();
    while (Atomics.load(this.#cells, cell) < copies && !this.isStopped) {
      meanwhile?.();
      if (realClock() - since < PATIENCE_NS) continue;
      await setImmediate();
      since = realClock();
    }
  }
}
