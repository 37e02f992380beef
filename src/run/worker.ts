// A worker of the pool: does one job at a time, and tells the host through comlink.
import type { MessagePort } from 'node:worker_threads';
import { releaseProxy, wrap } from 'comlink/dist/esm/comlink.mjs';
import nodeEndpoint from 'comlink/dist/esm/node-adapter.mjs';
import { compileWithOptimiser } from '../engine.ts';
import { calibrate } from '../machine/calibration.ts';
import { named } from '../names.ts';
import { type Mark, runHeat } from './heat.ts';
import type { Briefing, HostApi, Job, Report } from './jobs.ts';
import { inspect } from './subjects.ts';
import { Workbench } from './workbench.ts';

export interface Task {
  job: Job;
  number: number;
  port: MessagePort;
}

async function probeMachine(job: Job & { kind: 'machine' }, bench: Workbench): Promise<Report[]> {
  const { coreToCore, probeMemory } = await import('../machine/probes.ts');
  const probed = probeMemory(job.depth, job.freeBytes);
  const isPinned = !bench.leftOut.some((report) => report.kind === 'left-out' && report.what === 'pinning');
  if (job.depth === 'thorough' && isPinned && bench.cores.length > 1)
    probed.coreToCore = coreToCore(await bench.crew(2), bench.workspace, bench.cores);
  const why = 'a short run measures only the latency curve; "hashbench machine" measures the rest';
  return [
    { kind: 'machine', probed },
    ...(job.depth === 'brief' ? [{ kind: 'left-out', what: 'bandwidth', why } as const] : []),
  ];
}

async function runStudy(name: string, bench: Workbench, mark: Mark): Promise<Report> {
  const { STUDIES } = await import('../studies/registry.ts');
  const study = named('study', name, STUDIES);
  const run = await study.load();
  const { workspace, cores, settings } = bench;
  const findings = await bench.gate[study.timed ? 'exclusive' : 'shared'](() => {
    mark(0);
    return run({ ...settings, workspace, cores, crew: (threads) => bench.crew(threads) });
  });
  return { kind: 'study', name, findings };
}

async function perform(job: Job, bench: Workbench, mark: Mark): Promise<Report[]> {
  bench.workspace.rewind();
  switch (job.kind) {
    case 'heat':
      return runHeat(job, bench, mark);
    case 'study':
      return [await runStudy(job.name, bench, mark)];
    case 'calibration':
      return [{ kind: 'calibration', nsPerOp: await bench.gate.exclusive(() => calibrate(bench.workspace)) }];
    case 'machine':
      return bench.gate.exclusive(() => probeMachine(job, bench));
    case 'inspection':
      mark(0);
      return [{ kind: 'inspection', inspection: await inspect(job.source) }];
  }
}

export function startWorker(briefing: Briefing): (task: Task) => Promise<void> {
  compileWithOptimiser();
  const bench = new Workbench(briefing);
  return async ({ job, number, port }) => {
    const host = wrap<HostApi>(nodeEndpoint(port));
    const mark: Mark = (part) => Atomics.store(briefing.running, number, part === null ? 0 : part + 1);
    await host.started();
    const reports = await perform(job, bench, mark);
    mark(null);
    await host.finished([...bench.leftOut, ...reports]);
    host[releaseProxy]();
  };
}
