// What is done to each table of a job before its turns, and after them.

import { measureNanoseconds } from '../../src/common/node/clock.ts';
import { Random } from '../../src/common/random.ts';
import { hugePageBytes, hugePageShare, listMappings, moveToHugePages } from '../../src/machine/pages.ts';
import type { RunnableCase } from '../../src/plan/case.ts';
import { tableShapeOf } from '../../src/plan/cost.ts';
import { inWorkspace } from '../../src/plan/groups.ts';
import { isMappedByReserving, RARE_COST_OPERATIONS, type Sampling } from '../../src/plan/sampling.ts';
import { WORKSPACE_LIMIT } from '../../src/shared-memory.ts';
import { type TableInstance, Unsupported } from '../../src/tables/instance.ts';
import { workloadNamed } from '../../src/workloads/registry.ts';
import type { PreparedWorkload } from '../../src/workloads/workload.ts';
import { BatchTimer } from './batch-timer.ts';
import type { WorkerContext } from './context.ts';
import { workloadIn } from './draw.ts';
import type { Staged } from './group-controls.ts';
import type { JobControl } from './job-control.ts';
import { dropOut, guarded, type Member, type Unit } from './member.ts';
import { isSet, loadOpener } from './open-table.ts';
import { longestPause } from './pauses.ts';
import { Sampler } from './sampler.ts';

/** Long enough for V8 to optimise a JavaScript table's loops. */
const JIT_NS = 25e6;

/** Empties the workspace, and grows it at once to what these cases need. */
export function reserveWorkspace(cases: readonly RunnableCase[], { workspace, settings }: WorkerContext): void {
  // The kernel gives a huge page only where all of it is already mapped, which leaves out both ends of the memory.
  const margin = settings.pages === 'huge' ? hugePageBytes() : 0;
  workspace.rewind();
  workspace.reserve(Math.min(inWorkspace(cases) + 2 * margin, WORKSPACE_LIMIT - workspace.top - 128));
  workspace.rewind();
  if (inWorkspace(cases) + 2 * margin < WORKSPACE_LIMIT) workspace.reserve(margin);
}

/** Loads the table's file or starts its threads. */
export async function loadUnit(unit: Unit, seed: number, context: WorkerContext, control: JobControl): Promise<void> {
  const [{ planned, part }] = unit.members;
  control.mark(part);
  try {
    unit.open = await loadOpener(planned, context, control.checkpoint);
    // Whether a table is a set shows only once there is one.
    if (planned.source.kind === 'javascript' || planned.source.kind === 'native') {
      const valued = unit.members.filter((member) => workloadNamed(member.planned.case.workload).usesValues);
      if (valued.length > 0 && isSet(unit.open, seed))
        dropOut(valued, new Unsupported('it is a set, and this workload needs values'));
    }
  } catch (thrown) {
    dropOut(unit.members, thrown);
  }
  control.mark(null);
}

/** Builds the table, gives each of its members a timer and a sampler, and warms them up. */
export function buildUnit(
  { unit, draw }: Staged,
  sampling: Sampling,
  { workspace, events, settings, watch, timingLock }: WorkerContext,
  { mark, checkpoint }: JobControl,
): void {
  checkpoint();
  const [{ planned: first }] = unit.members;
  const mappings = settings.pages === 'huge' && first.source.kind === 'native' ? listMappings() : undefined;
  guarded(mark, unit, unit.members, (alive) => {
    workspace.skipTo(draw.tableOffset);
    const table = unit.open?.(false, draw.seed);
    if (!table) return;
    unit.table = table;
    workloadIn(draw, alive[0].planned.case).setUp?.(table);
    const cursor = { batch: 0 };
    for (const member of alive) {
      const { case: item, source } = member.planned;
      const workload = workloadIn(draw, item);
      const { freshMemory, freshKeys, pressure } = item;
      member.timer = new BatchTimer(table, workload, { cursor, freshMemory, freshKeys, pressure });
      if (workload.once && !member.timer.hasPauses)
        member.timer.meter = events.meter(workload.operations, (counts) => {
          member.counters = counts;
        });
      member.sampler = new Sampler({
        timer: member.timer,
        entries: item.entries * (item.maps ?? 1),
        bytes: item.slots * (item.maps ?? 1) * tableShapeOf(item).slotBytes,
        jitNs: source.kind === 'javascript' ? JIT_NS : 0,
        minOperations: 'name' in source || settings.profile === 'smoke' ? 0 : RARE_COST_OPERATIONS,
        minRewarming: sampling.minRewarming,
        isKernel: source.kind === 'kernel',
        isMappedByReserving: isMappedByReserving(member.planned),
        mayHaveRareCosts: sampling.mayHaveRareCosts,
        lastLevelCacheBytes: settings.lastLevelCacheBytes,
        random: new Random(draw.seed, 'turns'),
        watch: source.kind === 'shared' ? undefined : watch,
        clock: timingLock.clock,
      });
    }
  });
  for (const member of unit.members) guarded(mark, unit, [member], () => member.sampler?.warmUp(checkpoint));
  const readShare = mappings ? moveToHugePages(mappings, workspace.memory) : () => hugePageShare(workspace.memory);
  for (const member of unit.members) {
    member.pace = member.sampler?.pace;
    if (mappings || first.case.pages === 'huge') member.readHugePageShare = readShare;
  }
}

/** A static table is built once more, in memory that is now warm. */
function timeBuild(table: TableInstance, workload: PreparedWorkload): number {
  let ns = 0;
  const timed = {
    ...table,
    seal() {
      ns = measureNanoseconds(() => table.seal?.());
    },
  };
  (workload.setUp ?? workload.beforeBatch)?.(timed, 0);
  return ns / workload.sizeAfter;
}

export interface AuditOptions {
  /** True when other tables have run since this one did. */
  isCold: boolean;
  /** False for a control. */
  isOwn: boolean;
  /** True when its bytes are to be read from the timed table. */
  isWeighed: boolean;
}

/** Checks what the table holds after its turns. In the draw that counts a case, it also counts events and finds the longest pause. */
export function inspectMember(
  member: Member,
  { isCold, isOwn, isWeighed }: AuditOptions,
  { events, settings }: WorkerContext,
): void {
  const { timer, sampler, counts, planned, outcome } = member;
  if (!timer || !sampler || outcome?.status !== 'ok') return;
  if (counts && planned.source.kind !== 'shared' && !timer.hasPauses) {
    if (isCold) sampler.rewarm();
    outcome.counters = events.perOperation(timer, sampler.span);
  }
  timer.audit();
  if (isOwn) outcome.hugePageShare = member.readHugePageShare?.();
  if (isWeighed) member.counts = { ...timer.table.footprint(), probes: null };
  const { stream } = timer.workload;
  if (stream && stream.length <= settings.longestStream && counts && !timer.hasPauses && !planned.case.freshMemory)
    outcome.longestPauseNs = longestPause(timer.table, stream);
  if (timer.table.seal && isOwn) outcome.buildNsPerEntry = timeBuild(timer.table, timer.workload);
}
