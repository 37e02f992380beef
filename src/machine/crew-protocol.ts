// What the leader of a crew (crew.ts) and its helpers (workers/helper.ts) agree on.
//
//   1. The leader posts each helper an order, and raises its cell in BRIEFED.
//   2. Each thread prepares, and the helpers count themselves READY.
//   3. The leader reads the clock, and raises GO.
//   4. Each thread makes its timed call; the helpers count themselves DONE.
//   5. The leader reads the clock. Each helper posts its answer.
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { describeThrown } from '../errors.ts';
import { instantiate } from '../tables/modules.ts';
import { type RefusalCode, TableRefusal } from '../tables/refusal.ts';
import { pin } from './cores.ts';

/** Cells of an Int32Array, each on its own pair of cache lines. BRIEFED is a cell a helper. */
export const [READY, GO, DONE, ANSWERED, DEAD, BRIEFED] = [0, 32, 64, 96, 128, 160];

/** An export's name, and its arguments. */
export type Call = [name: string, ...values: number[]];

export interface Order {
  module: string;
  untimed: Call[];
  timed: Call;
  /** Moves a helper to these CPUs first. */
  cpus?: number[];
}

export type Answer = { value: number } | { error: string; refusal?: RefusalCode };

export interface Post {
  index: number;
  memory: WebAssembly.Memory;
  cells: Int32Array;
  port: MessagePort;
}

/** About a millisecond: waking a sleeping thread takes too long to be part of a timing. */
const SPINS = 200_000;

/** Waits for a cell to reach a value. False if it has not after sleeping for `ms`. */
export function reach(cells: Int32Array, cell: number, wanted: number, ms: number): boolean {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(cells, cell) >= wanted) return true;
  for (let seen = Atomics.load(cells, cell); seen < wanted; seen = Atomics.load(cells, cell)) {
    if (Atomics.wait(cells, cell, seen, ms) === 'timed-out') return false;
  }
  return true;
}

export function raise(cells: Int32Array, cell: number): void {
  Atomics.add(cells, cell, 1);
  Atomics.notify(cells, cell);
}

function attempt(work: () => number): Answer {
  try {
    return { value: work() };
  } catch (thrown) {
    return { error: describeThrown(thrown), refusal: thrown instanceof TableRefusal ? thrown.code : undefined };
  }
}

/** Gives one thread's way to prepare an order. That in turn gives the timed call. */
export function preparer(memory: WebAssembly.Memory): (order: Order) => () => Answer {
  const instances = new Map<string, Record<string, (...values: number[]) => number>>();
  function bind(module: string, [name, ...values]: Call): () => number {
    if (!instances.has(module)) instances.set(module, instantiate(module, memory));
    const run = instances.get(module)?.[name];
    if (!run) throw new Error(`${module} has no export ${name}`);
    return () => run(...values);
  }
  return (order) => {
    try {
      for (const call of order.untimed) bind(order.module, call)();
      const timed = bind(order.module, order.timed);
      return () => attempt(timed);
    } catch (thrown) {
      return () => ({ error: describeThrown(thrown) });
    }
  };
}

/** A helper's whole life. */
export function serve({ index, memory, cells, port }: Post): never {
  process.on('exit', () => raise(cells, DEAD));
  const prepare = preparer(memory);
  let place = '';
  for (let orders = 0; ; orders++) {
    while (Atomics.load(cells, BRIEFED + index) === orders) Atomics.wait(cells, BRIEFED + index, orders);
    const order: Order = receiveMessageOnPort(port)?.message;
    if (order.cpus && String(order.cpus) !== place) pin(order.cpus);
    place = String(order.cpus);
    const timed = prepare(order);
    const go = Atomics.load(cells, GO) + 1;
    raise(cells, READY);
    reach(cells, GO, go, Number.POSITIVE_INFINITY);
    const answer = timed();
    raise(cells, DONE);
    port.postMessage(answer);
    raise(cells, ANSWERED);
  }
}
