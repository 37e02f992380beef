// What the leader of a thread team (team.ts) and its helpers (helper.ts) agree on.
//
//   1. The leader posts each helper an assignment, and raises its cell in ASSIGNED.
//   2. Each thread prepares, and the helpers count themselves READY.
//   3. The leader reads the clock, and raises GO.
//   4. Each thread makes its timed call; the helpers count themselves DONE.
//   5. The leader reads the clock. Each helper posts its answer.
import type { MessagePort } from 'node:worker_threads';
import { describeThrown } from '../../common/errors.ts';
import { instantiate } from '../wasm/instantiate.ts';
import { type RefusalCode, TableRefusal } from '../wasm/refusal.ts';

/** Indexes of the counters in a shared Int32Array, two cache lines apart. Each helper has its own counter at ASSIGNED plus its index. */
export const READY = 0;
export const GO = 32;
export const DONE = 64;
export const ANSWERED = 96;
export const DEAD = 128;
export const ASSIGNED = 160;

/** An export's name, and its arguments. */
export type ExportCall = [name: string, ...values: number[]];

export interface Assignment {
  module: string;
  untimed: ExportCall[];
  timed: ExportCall;
  /** The CPUs that the helper pins itself to before it makes the calls. */
  cpus?: number[];
}

export type CallOutcome = { value: number } | { error: string; refusal?: RefusalCode };

export interface HelperData {
  index: number;
  memory: WebAssembly.Memory;
  cells: Int32Array;
  port: MessagePort;
}

/** A waiting thread spins this many times, about a millisecond, before it sleeps. Waking a sleeping thread would add too much to a timing. */
const SPINS = 200_000;

/** Waits until a cell holds at least `wanted`. Returns false if it does not after sleeping for `ms`. */
export function waitForCounter(cells: Int32Array, cell: number, wanted: number, ms: number): boolean {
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

function tryCall(work: () => number): CallOutcome {
  try {
    return { value: work() };
  } catch (thrown) {
    return { error: describeThrown(thrown), refusal: thrown instanceof TableRefusal ? thrown.code : undefined };
  }
}

/** Returns a function that prepares an assignment on this thread: it makes the untimed calls, and returns the timed call ready to run. */
export function preparer(memory: WebAssembly.Memory): (assignment: Assignment) => () => CallOutcome {
  const instances = new Map<string, Record<string, (...values: number[]) => number>>();
  function bind(module: string, [name, ...values]: ExportCall): () => number {
    if (!instances.has(module)) instances.set(module, instantiate(module, memory));
    const run = instances.get(module)?.[name];
    if (!run) throw new Error(`${module} has no export ${name}`);
    return () => run(...values);
  }
  return (assignment) => {
    try {
      for (const call of assignment.untimed) bind(assignment.module, call)();
      const timed = bind(assignment.module, assignment.timed);
      return () => tryCall(timed);
    } catch (thrown) {
      return () => ({ error: describeThrown(thrown) });
    }
  };
}
