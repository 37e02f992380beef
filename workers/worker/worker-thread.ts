// A worker of the pool: does one job at a time, and tells the round process through comlink.

import { releaseProxy, wrap } from 'comlink/dist/esm/comlink.mjs';
import nodeEndpoint from 'comlink/dist/esm/node-adapter.mjs';
import { named } from '../../src/common/names.ts';
import { calibrate } from '../../src/machine/calibration.ts';
import { compileWithOptimiser } from '../../src/system/v8.ts';
import type { Job, JobResult, RoundApi, WorkerData, WorkerRequest } from '../protocol/messages.ts';
import { WorkerContext } from './context.ts';
import { hashSubjects } from './hash-subjects.ts';
import { tryKernels } from './kernel-trial.ts';
import type { Mark } from './member.ts';
import { inspect } from './open-table.ts';
import { runGroup } from './timing-job.ts';

async function probeMachine(job: Job & { kind: 'machine' }, context: WorkerContext): Promise<JobResult[]> {
  const [{ probeMemory }, { coreToCore }] = await Promise.all([
    import('../../src/machine/probes.ts'),
    import('../../src/thread-team/core-to-core.ts'),
  ]);
  const probed = probeMemory(job.depth, job.freeBytes, job.cacheBytes);
  const isPinned = !context.leftOut.has('pinning');
  if (job.depth === 'thorough' && isPinned && context.cores.length > 1)
    probed.coreToCore = coreToCore(await context.team(2), context.workspace, context.cores);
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
  const { STUDIES } = await import('../../src/studies/registry.ts');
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

async function perform(job: Job, context: WorkerContext, mark: Mark): Promise<JobResult[]> {
  context.workspace.rewind();
  switch (job.kind) {
    case 'group':
      return runGroup(job, context, mark);
    case 'study':
      return [await runStudy(job, context, mark)];
    case 'calibration':
      return [{ kind: 'calibration', nsPerOp: await context.timingLock.exclusive(() => calibrate(context.workspace)) }];
    case 'machine':
      return context.timingLock.exclusive(() => probeMachine(job, context));
    case 'last-cache':
      return [
        { kind: 'last-cache', latency: (await import('../../src/machine/probes.ts')).probeLastCache(job.cacheBytes) },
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

export function startWorker(data: WorkerData): (task: WorkerRequest) => Promise<void> {
  compileWithOptimiser(data.settings.v8Flags);
  const context = new WorkerContext(data);
  return async ({ job, number, port }) => {
    const roundProcess = wrap<RoundApi>(nodeEndpoint(port));
    const mark: Mark = (part) => Atomics.store(data.running, number, part === null ? 0 : part + 1);
    await roundProcess.started();
    const before = context.timingLock.seconds;
    context.countingSeconds = 0;
    const results = await perform(job, context, mark);
    mark(null);
    const once = context.countingSeconds;
    results.push({ kind: 'cost', seconds: context.timingLock.seconds - before - once, once });
    const leftOut = [...context.leftOut, ...Object.entries(context.events.missing())].map(
      ([what, why]): JobResult => ({ kind: 'left-out', what, why }),
    );
    await roundProcess.finished([...leftOut, ...results]);
    roundProcess[releaseProxy]();
  };
}
