// Starts one round process, and reports how far it got.

import { fork } from 'node:child_process';
import type { Death, JobResult, RoundMessage, RoundRequest } from '../../../workers/protocol/messages.ts';
import { describeThrown, Interrupted } from '../../common/errors.ts';
import { packagePath } from '../../common/node/paths.ts';
import { systemFiles } from '../../common/node/system-files.ts';
import { HUGE_PAGE_TUNABLE } from '../../machine/pages.ts';
import { newerRuntime } from '../../tables/native/compiler/runtime.ts';
import { KEEPING_TUNABLES } from '../../tables/native/instance.ts';
import { roundEnvironment } from './environment.ts';

/** What a table prints goes to standard error, up to this much a process. */
const MAX_OUTPUT = 16384;

export interface ProcessExit extends Death {
  started: Set<number>;
  finished: Set<number>;
}

/** With guard regions a memory reserves 10 GiB of addresses, which `ulimit -v` may not allow. */
export function addressFlags(): string[] {
  const isLimited = /^Max address space\s+\d/m.test(systemFiles('/proc/self/limits') ?? '');
  return isLimited && process.allowedNodeEnvironmentFlags.has('--disable-wasm-trap-handler')
    ? ['--disable-wasm-trap-handler']
    : [];
}

function nativeSettings({ jobs, settings }: RoundRequest): NodeJS.ProcessEnv {
  const sources = jobs.flatMap((job) => {
    if (job.kind === 'group') return job.cases.map(({ source }) => source);
    return job.kind === 'inspection' ? job.source : [];
  });
  if (!sources.some(({ kind }) => kind === 'native')) return {};
  const pages = settings.pages === 'huge' && HUGE_PAGE_TUNABLE;
  const joined = (...values: (string | false | undefined)[]): string => values.filter(Boolean).join(':');
  return {
    // Every way of allocating ends in malloc, so its settings treat all native tables alike. The user's own come last, and win.
    GLIBC_TUNABLES: joined(KEEPING_TUNABLES, pages, process.env.GLIBC_TUNABLES),
    LD_PRELOAD: joined(process.env.LD_PRELOAD, ...newerRuntime()) || undefined,
  };
}

function describeDeath(code: number | null, signal: string | null, output: string): string {
  if (/heap out of memory|Allocation failed|std::bad_alloc|invalid table size/i.test(output))
    return 'it ran out of memory';
  const [, thrown] = /what\(\):\s*(.*)/.exec(output) ?? /throwing an instance of (.*)/.exec(output) ?? [];
  const [, panic] = /panicked at .*\n(.*)/.exec(output) ?? [];
  if (thrown ?? panic) return `it threw: ${thrown ?? panic}`;
  if (signal === 'SIGKILL') return 'its process was killed (SIGKILL), perhaps for running out of memory';
  return signal
    ? `it crashed with ${signal}${signal === 'SIGSEGV' ? ' (segmentation fault)' : ''}`
    : `it ended its process with exit code ${code}`;
}

export function runRoundProcess(
  request: RoundRequest,
  onFinished: (job: number, results: JobResult[]) => void,
  signal?: AbortSignal,
): Promise<ProcessExit> {
  if (signal?.aborted) return Promise.reject(new Interrupted());
  const packedFiles = [...request.keyFiles];
  const child = fork(packagePath('dist', 'workers', 'round-process.js'), {
    execArgv: addressFlags(),
    serialization: 'advanced',
    env: { ...roundEnvironment().env, ...nativeSettings(request) },
    stdio: ['ignore', 'pipe', 'pipe', 'ipc', ...packedFiles.map(([, packed]) => packed.descriptor)],
  });
  const kill = (): boolean => child.kill('SIGKILL');
  signal?.addEventListener('abort', kill);
  child.send(
    {
      ...request,
      keyFiles: new Map(packedFiles.map(([key, packed], index) => [key, { ...packed, descriptor: 4 + index }])),
    },
    () => {},
  );

  return new Promise((resolve, reject) => {
    const started = new Set<number>();
    const finished = new Set<number>();
    let reported: Death | undefined;
    let listenerError: unknown;
    let output = '';
    // A trial is meant to find a crash, which is then said in one line.
    let shown = request.jobs[0]?.kind === 'kernel-trial' ? MAX_OUTPUT : 0;
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text: string) => {
        output = (output + text).slice(-MAX_OUTPUT);
        // When its heap is full, V8 prints a page of its own stack, which is hidden.
        if (/Last few GCs|FATAL ERROR/.test(text)) shown = MAX_OUTPUT;
        if (shown < MAX_OUTPUT) process.stderr.write(text.slice(0, MAX_OUTPUT - shown));
        shown += text.length;
      });
    }
    child.on('message', (message: RoundMessage) => {
      if (message.type === 'dying') reported ??= message;
      else if (message.type === 'started') started.add(message.job);
      else if (!listenerError) {
        finished.add(message.job);
        try {
          onFinished(message.job, message.results);
        } catch (thrown) {
          listenerError = thrown;
          kill();
        }
      }
    });
    child.on('error', (thrown) => resolve({ started, finished, cause: describeThrown(thrown) }));
    child.on('close', (code, killedBy) => {
      signal?.removeEventListener('abort', kill);
      if (listenerError) reject(listenerError);
      else if (signal?.aborted || killedBy === 'SIGINT' || killedBy === 'SIGTERM') reject(new Interrupted());
      else resolve({ started, finished, ...(reported ?? { cause: describeDeath(code, killedBy, output) }) });
    });
  });
}
