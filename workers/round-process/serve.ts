// A round's process. It shards the jobs over a pool of workers, and watches them. After an error
// that a worker cannot catch, it sends the cause and exits, since the timing lock may be held or memory corrupt.
import { MessageChannel } from 'node:worker_threads';
import { expose } from 'comlink/dist/esm/comlink.mjs';
import nodeEndpoint from 'comlink/dist/esm/node-adapter.mjs';
import { at, range } from '../../src/common/collections.ts';
import { describeThrown, errorCode } from '../../src/common/errors.ts';
import { packagePath } from '../../src/common/node/paths.ts';
import { requirePackage } from '../../src/common/node/require.ts';
import { formatBytes, MiB } from '../../src/common/units.ts';
import { unpack } from '../../src/keys/files/packed-keys.ts';
import { areHugePagesForbidden } from '../../src/machine/pages.ts';
import { JobQueue } from '../protocol/job-queue.ts';
import type {
  Death,
  Job,
  RoundApi,
  RoundMessage,
  RoundRequest,
  Settings,
  WorkerData,
  WorkerRequest,
} from '../protocol/messages.ts';
import { TimingLock } from '../protocol/timing-lock.ts';

type Pool = import('piscina').Piscina<WorkerRequest, void>;

const WATCH_MS = 100;
/** A study is many cases' worth of work, so a limit that was chosen for one case must not end it. */
const STUDY_SECONDS = 600;

function send(message: RoundMessage): Promise<void> {
  return new Promise((resolve) => process.send?.(message, undefined, undefined, () => resolve()));
}

/** Exiting in order would wait for the workers, and one may be in a native loop for ever. */
function killSelf(): void {
  process.kill(process.pid, 'SIGKILL');
}

async function die(death: Death): Promise<void> {
  await send({ type: 'dying', ...death });
  killSelf();
}

function explainError(error: unknown, settings: Settings): Death {
  if (errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY')
    return { cause: `it ran out of memory: its heap passed ${formatBytes(settings.heapLimit)}` };
  const thrown = describeThrown(error);
  const [, code] = /^worker exited with code: (\d+)/.exec(thrown) ?? [];
  return code ? { cause: `it ended its thread with process.exit(${code})` } : { cause: `it threw: ${thrown}`, thrown };
}

/** Time is counted in ticks, so that time spent suspended does not count towards a timeout. */
function watch(running: Int32Array, jobs: readonly Job[], settings: Settings): void {
  const ticks = new Map<string, number>();
  setInterval(() => {
    for (const [job, mark] of running.entries()) {
      if (mark === 0) continue;
      const count = (ticks.get(`${job}.${mark}`) ?? 0) + 1;
      ticks.set(`${job}.${mark}`, count);
      const seconds = Math.max(settings.timeoutSeconds, jobs[job]?.kind === 'study' ? STUDY_SECONDS : 0);
      if ((count - 1) * WATCH_MS < 1000 * seconds) continue;
      const culprit = { job, part: mark - 1, isTimeout: true };
      die({ cause: `it timed out after ${seconds} s; if it is only slow, raise --timeout`, culprit });
    }
    if (process.memoryUsage.rss() > settings.memoryLimit)
      die({ cause: `it ran out of memory: its process passed ${formatBytes(settings.memoryLimit)}` });
  }, WATCH_MS);
}

/** A pool of one thread for each worker, since it matters which of them takes a job. */
function startPool(workerData: WorkerData): Pool {
  const { settings } = workerData;
  const { Piscina } = requirePackage<typeof import('piscina')>('piscina');
  const pool = new Piscina<WorkerRequest, void>({
    filename: packagePath('dist', 'workers', 'worker.js'),
    minThreads: 1,
    maxThreads: 1,
    workerData,
    // Its default blocks a worker between tasks, which would hold back what a table prints or throws later.
    atomics: 'disabled',
    recordTiming: false,
    resourceLimits: { maxOldGenerationSizeMb: Math.ceil(settings.heapLimit / MiB) },
  });
  pool.on('error', (thrown) => die(explainError(thrown, settings)));
  return pool;
}

async function shardJobs({ settings, jobs, keyFiles }: RoundRequest): Promise<void> {
  const running = new Int32Array(new SharedArrayBuffer(4 * jobs.length));
  const common = {
    settings,
    keyFiles: new Map([...keyFiles].map(([key, packed]) => [key, unpack(packed)])),
    timingLock: TimingLock.buffer(settings.workers),
    running,
    areHugePagesForbidden: areHugePagesForbidden(),
  };
  const queue = new JobQueue(jobs, settings.heavyWorkers);
  watch(running, jobs, settings);

  async function keepBusy(worker: number): Promise<void> {
    const pool = startPool({ ...common, worker });
    for (let next = queue.take(worker); next !== undefined; next = queue.take(worker)) {
      const number = next;
      const { port1, port2 } = new MessageChannel();
      const api: RoundApi = {
        started: () => send({ type: 'started', job: number }),
        finished: (results) => send({ type: 'finished', job: number, results }),
      };
      expose(api, nodeEndpoint(port1));
      try {
        await pool.run({ job: at(jobs, number), number, port: port2 }, { transferList: [port2] });
      } catch (thrown) {
        const mark = Atomics.load(running, number);
        return die({
          ...explainError(thrown, settings),
          culprit: mark > 0 ? { job: number, part: mark - 1 } : undefined,
        });
      }
    }
  }
  await Promise.all(range(settings.workers).map(keepBusy));
  killSelf();
}

export function serveCoordinator(): void {
  // The coordinator decides what a signal means. If it is killed, its channel closes.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
  process.on('disconnect', killSelf);
  process.once('message', (request: RoundRequest) =>
    shardJobs(request).catch((thrown) => die({ cause: describeThrown(thrown) })),
  );
}
