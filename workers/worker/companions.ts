// A worker's companion processes. Each holds the tables that need another page size or heap than the worker's own, or one copy of each
// table. A process keeps copies apart as threads could not: each has its own allocator, static variables and garbage collector.
import { type ChildProcess, fork } from 'node:child_process';
import { wrap } from 'comlink/dist/esm/comlink.mjs';
import nodeEndpoint from 'comlink/dist/esm/node-adapter.mjs';
import { at } from '../../src/common/collections.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { GiB, MiB } from '../../src/common/units.ts';
import { pin } from '../../src/machine/cores.ts';
import { HUGE_PAGE_TUNABLE } from '../../src/machine/pages.ts';
import type { ProcessKind } from '../../src/plan/settings.ts';
import type { Settings, WorkerData } from '../protocol/messages.ts';
import type { Companion, CompanionApi } from './companion-api.ts';
import { CopyBarrier } from './copy-barrier.ts';

/** The barrier's descriptor in a companion. */
export const BARRIER_DESCRIPTOR = 4;

/** comlink's endpoint for either side of a child process's channel. */
export function processEndpoint(side: ChildProcess | NodeJS.Process): ReturnType<typeof nodeEndpoint> {
  return nodeEndpoint({
    postMessage: (message: object) => (side as ChildProcess).send(message, () => {}),
    on: (type: string, listener: (message: unknown) => void) => side.on(type, listener),
    off: (type: string, listener: (message: unknown) => void) => side.off(type, listener),
  });
}

const SLEEP = new Int32Array(new SharedArrayBuffer(4));

/** A worker and its first companions share a core. One that has just been woken lets the other fall asleep, or that would happen in a turn. */
export const letOtherSleep = (): unknown => Atomics.wait(SLEEP, 0, 0, 0.2);

/** A table that ends a companion ends the round's process in the same way, so that the supervisor finds and describes it as usual. */
function endAlike(code: number | null, signal: NodeJS.Signals | null): void {
  if (signal) process.kill(process.pid, signal);
  process.exit(code ?? 1);
}

export class Companions {
  readonly #data: WorkerData;
  readonly #cores: readonly number[];
  readonly #started = new Map<string, Companion>();
  #barrier: CopyBarrier | undefined;

  /** `cores` begins with the worker's own. */
  constructor(data: WorkerData, cores: readonly number[]) {
    this.#data = data;
    this.#cores = cores;
  }

  get barrier(): CopyBarrier {
    this.#barrier ??= new CopyBarrier();
    return this.#barrier;
  }

  #start(kind: ProcessKind, copy: number): Companion {
    const { settings, keyFiles, areHugePagesForbidden } = this.#data;
    const isHuge = kind.includes('huge');
    const tunables = [isHuge && HUGE_PAGE_TUNABLE, process.env.GLIBC_TUNABLES].filter(Boolean).join(':');
    const heapFlags = settings.heapLimit > GiB ? [`--max-old-space-size=${Math.ceil(settings.heapLimit / MiB)}`] : [];
    // A child's threads inherit this thread's cores, and V8's helpers must not be kept to the one that is timed.
    pin(this.#cores);
    const child = fork(packagePath('dist', 'workers', 'companion.js'), {
      execArgv: [...process.execArgv, ...heapFlags],
      serialization: 'advanced',
      env: { ...process.env, GLIBC_TUNABLES: tunables || undefined },
      stdio: ['ignore', 1, 2, 'ipc', this.barrier.descriptor],
    });
    pin([at(this.#cores, 0)]);
    child.on('exit', endAlike);
    const companion = wrap<CompanionApi>(processEndpoint(child));
    const own: Settings = { ...settings, pages: isHuge ? 'huge' : settings.pages, cores: [...this.#cores], workers: 1 };
    // If this fails, so does the next call.
    companion.start({ settings: own, keyFiles, areHugePagesForbidden, worker: copy }).catch(() => {});
    return companion;
  }

  /** The companion of this kind on the core of this copy, which is started when it is first asked for. It takes calls in order, so it can be called at once. */
  get(kind: ProcessKind, copy: number): Companion {
    const key = `${kind} ${copy}`;
    const started = this.#started.get(key) ?? this.#start(kind, copy);
    this.#started.set(key, started);
    return started;
  }
}
