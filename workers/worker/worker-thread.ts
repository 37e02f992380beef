// A worker of the pool: does one job at a time, and tells the round process through comlink.

import { releaseProxy, wrap } from 'comlink/dist/esm/comlink.mjs';
import nodeEndpoint from 'comlink/dist/esm/node-adapter.mjs';
import { named } from '../../src/common/names.ts';
import { systemSeconds } from '../../src/common/node/clock.ts';
import { compileWithOptimiser } from '../../src/common/node/v8.ts';
import { calibrate } from '../../src/machine/calibration.ts';
import type { Job, JobResult, RoundApi, WorkerData, WorkerRequest } from '../protocol/messages.ts';
import { WorkerContext } from './context.ts';
import { hashSubjects } from './hash-subjects.ts';
import { controlJob, type JobControl, type Mark, OutOfTime } from './job-control.ts';
import { tryKernels } from './kernel-trial.ts';
import { inspect } from './open-table.ts';
import { TimingJob } from './timing-job.ts';

async function probeMachine(job: Job & { kind: 'machine' }, context: WorkerContext): Promise<JobResult[]> {
  const [{ probeMemory }, { coreToCore }, { measureCoreSlowdown }] = await Promise.all([
    import('../../src/machine/probes.ts'),
    import('../../src/machine/core-to-core.ts'),
    import('../../src/machine/core-slowdown.ts'),
  ]);
  const probed = probeMemory(job.depth, job.freeBytes, job.cacheBytes);
  const isPinned = !context.leftOut.has('pinning');
  if (job.depth === 'thorough' && isPinned && context.cores.length > 1)
    probed.coreToCore = coreToCore(await context.team(2), context.workspace, context.cores);
  if (isPinned && job.cores > 1)
    probed.coreSlowdown = await measureCoreSlowdown(
      await context.team(job.cores),
      context.workspace,
      context.cores.slice(0, job.cores),
    );
  const why = 'a short run measures only the latency curve; "hashbench machine" measures the rest';
  return [
    { kind: 'machine', probed },
    ...(job.depth === 'brief' ? [{ kind: 'left-out', what: 'bandwidth', why } as const] : []),
  ];
}

async function runStudy(
  { name, subjects: cases = [] }: Job & { kind: 'study' },
  context: WorkerContext,
  mark: Mark,
): Promise<JobResult> {
  const { STUDIES } = await import('../../src/workloads/studies/registry.ts');
  const study = named('study', name, STUDIES);
  const run = await study.load();
  const { workspace, cores, settings } = context;
  const subjects = await hashSubjects(cases, context);
  const rows = await context.timingLock[study.timed ? 'exclusive' : 'shared'](() => {
    mark(0);
    return run({ ...settings, workspace, cores, subjects, team: (threads) => context.team(threads) });
  });
  return { kind: 'study', name, rows };
}

async function dispatch(job: Job, context: WorkerContext, control: JobControl): Promise<JobResult[]> {
  const { mark } = control;
  context.workspace.rewind();
  switch (job.kind) {
    case 'group':
      return new TimingJob(job, context, control).run();
    case 'study':
      return [await runStudy(job, context, mark)];
    case 'calibration':
      return [{ kind: 'calibration', nsPerOp: await context.timingLock.exclusive(() => calibrate(context.workspace)) }];
    case 'machine':
      return context.timingLock.exclusive(() => probeMachine(job, context));
    case 'last-level-cache':
      return [
        {
          kind: 'last-level-cache',
          latency: (await import('../../src/machine/probes.ts')).probeLastLevelCache(job.cacheBytes),
        },
      ];
    case 'kernel-trial':
      mark(0);
      tryKernels(context.workspace);
      return [];
    case 'inspection':
      mark(0);
      return [{ kind: 'inspection', inspection: await inspect(job.source) }];
  }
}

/** The job's results, with what it cost and what the machine could not do. A job that runs out of time has none. */
async function runJob(job: Job, context: WorkerContext, control: JobControl): Promise<JobResult[]> {
  const before = context.timingLock.seconds;
  context.countingSeconds = 0;
  try {
    const results = await dispatch(job, context, control);
    const once = context.countingSeconds;
    const leftOut = [...context.leftOut, ...Object.entries(context.events.missing())].map(
      ([what, why]): JobResult => ({ kind: 'left-out', what, why }),
    );
    return [...leftOut, ...results, { kind: 'cost', seconds: context.timingLock.seconds - before - once, once }];
  } catch (thrown) {
    if (thrown instanceof OutOfTime) return [];
    throw thrown;
  }
}

export function startWorker(data: WorkerData): (task: WorkerRequest) => Promise<void> {
  compileWithOptimiser(data.settings.v8Flags);
  const context = new WorkerContext(data);
  return async ({ job, number, port }) => {
    const { lastStart = Number.POSITIVE_INFINITY, deadline = Number.POSITIVE_INFINITY } = job;
    const roundProcess = wrap<RoundApi>(nodeEndpoint(port));
    const control = controlJob(data.running.subarray(number), context.timingLock, deadline);
    await roundProcess.started();
    const results = systemSeconds() > lastStart ? [] : await runJob(job, context, control);
    control.mark(null);
    await roundProcess.finished(results);
    roundProcess[releaseProxy]();
  };
}
