import { once } from 'node:events';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { at } from '../../common/collections.ts';
import { realClock } from '../../common/node/clock.ts';
import { packagePath } from '../../common/node/paths.ts';
import { TableRefusal } from '../wasm/refusal.ts';
import {
  ANSWERED,
  ASSIGNED,
  type Assignment,
  type CallOutcome,
  DEAD,
  DONE,
  GO,
  type HelperData,
  preparer,
  READY,
  raise,
  waitForCounter,
} from './protocol.ts';

const MAX_THREADS = 4096;
const POLL_MS = 50;

/** The calling thread and its helpers, which start kernel calls together on one memory. Between calls they sleep. */
export class ThreadTeam {
  readonly helpers: { worker: Worker; port: MessagePort }[] = [];
  readonly #memory: WebAssembly.Memory;
  readonly #cells = new Int32Array(new SharedArrayBuffer(4 * (ASSIGNED + MAX_THREADS)));
  readonly #prepare: (assignment: Assignment) => () => CallOutcome;
  readonly #cores: readonly number[];
  readonly #patienceMs: number;

  /** The leader (the calling thread) runs on the first of `cores`. A helper that does not respond for `patienceMs` is assumed to have died. */
  constructor(memory: WebAssembly.Memory, cores: readonly number[], patienceMs = 30_000) {
    this.#memory = memory;
    this.#prepare = preparer(memory);
    this.#cores = cores;
    this.#patienceMs = patienceMs;
  }

  /** True once a helper has died. */
  get isBroken(): boolean {
    return Atomics.load(this.#cells, DEAD) > 0;
  }

  async growTo(threads: number): Promise<void> {
    const starting: Promise<unknown>[] = [];
    while (this.helpers.length < threads - 1) {
      const { port1, port2 } = new MessageChannel();
      const workerData: HelperData = {
        index: this.helpers.length,
        memory: this.#memory,
        cells: this.#cells,
        port: port2,
      };
      const worker = new Worker(packagePath('dist', 'workers', 'helper.js'), {
        workerData,
        transferList: [port2],
      });
      worker.on('error', () => raise(this.#cells, DEAD));
      starting.push(once(worker, 'message').then(() => worker.unref()));
      this.helpers.push({ worker, port: port1 });
    }
    await Promise.all(starting);
  }

  #await(cell: number, count: number): void {
    for (let waited = 0; !waitForCounter(this.#cells, cell, count, POLL_MS); waited += POLL_MS) {
      if (waited >= this.#patienceMs) raise(this.#cells, DEAD);
      if (this.isBroken) throw new Error('a thread died while the others were waiting for it');
    }
  }

  /** Runs one assignment on each thread, and the first on the calling thread. protocol.ts lists the steps. */
  run(assignments: readonly Assignment[]): { values: number[]; ns: number } {
    const cells = this.#cells;
    const cores = this.#cores;
    const helpers = assignments
      .slice(1)
      .map((assignment, index) => ({ assignment, port: at(this.helpers, index).port }));
    for (const cell of [READY, DONE, ANSWERED]) Atomics.store(cells, cell, 0);
    for (const [index, { assignment, port }] of helpers.entries()) {
      port.postMessage({ cpus: [at(cores, (index + 1) % cores.length)], ...assignment });
      raise(cells, ASSIGNED + index);
    }
    const timed = this.#prepare(at(assignments, 0));
    this.#await(READY, helpers.length);

    const start = realClock();
    raise(cells, GO);
    const own = timed();
    this.#await(DONE, helpers.length);
    const ns = realClock() - start;

    this.#await(ANSWERED, helpers.length);
    const answers: CallOutcome[] = [own, ...helpers.map(({ port }) => receiveMessageOnPort(port)?.message)];
    const values = answers.map((answer) => {
      if ('value' in answer) return answer.value;
      throw answer.refusal === undefined ? new Error(answer.error) : new TableRefusal(answer.refusal);
    });
    return { values, ns };
  }

  async close(): Promise<void> {
    await Promise.all(this.helpers.splice(0).map(({ worker }) => worker.terminate()));
  }
}
