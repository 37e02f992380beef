// One job in one round: keys, counts, tables, timing, checks.

import { sumOf } from '../../src/common/collections.ts';
import { drawSeed, Random } from '../../src/common/random.ts';
import { WORKSPACE_LIMIT } from '../../src/keys/workspace.ts';
import { hugePageBytes, hugePageShare } from '../../src/machine/pages.ts';
import type { RunnableCase } from '../../src/plan/case.ts';
import { samplingNs, shapeOf, workspaceBytes } from '../../src/plan/cost.ts';
import { inWorkspace } from '../../src/plan/groups.ts';
import { traitsOf } from '../../src/results/cases.ts';
import { BUILT_IN_TRAITS, workloadTraits } from '../../src/results/traits.ts';
import { nanosecondsOf } from '../../src/system/clock.ts';
import { collectGarbage } from '../../src/system/v8.ts';
import { type TableInstance, Unsupported } from '../../src/tables/instance.ts';
import { workloadNamed } from '../../src/workloads/registry.ts';
import type { PreparedWorkload } from '../../src/workloads/workload.ts';
import type { Job, JobResult, Measurement } from '../protocol/messages.ts';
import { BatchTimer } from './batch-timer.ts';
import type { WorkerContext } from './context.ts';
import { weighOnce } from './counts.ts';
import { type Draw, prepareDraw, workloadIn } from './draw.ts';
import { outcomeOf, type Staged, stageControls } from './group-controls.ts';
import { countUnits } from './group-counts.ts';
import { prepareLaps } from './laps.ts';
import { dropOut, guarded, isAlive, type Mark, type Member, type Unit, unitsOf } from './member.ts';
import { isSet, openerOf } from './open-table.ts';
import { longestPause } from './pauses.ts';
import { Sampler } from './sampler.ts';

/** Long enough for V8 to optimise a JavaScript table's loops. */
const JIT_NS = 25e6;
/** A round times this many operations of a table that is not a kernel, so that it meets costs that only the table knows of. */
const RARE_COST_OPERATIONS = 2 ** 21;
/** What each table may spend on the laps that a round needs beyond its usual time. */
const MOST_LAPS_NS = { usual: 100e6, smoke: 10e6 };
/** The controls take a turn in one lap of so many. */
const CONTROL_LAPS = 4;

/** Native tables share one heap, in which another worker's nodes must not come between theirs. A team of threads needs every core. */
function isBuiltAlone({ source, case: item }: RunnableCase): boolean {
  const isFlat = traitsOf({ traits: BUILT_IN_TRAITS }, item.table)?.isFlat && item.keyType !== 'string' && !item.maps;
  return source.kind === 'shared' || (source.kind === 'native' && !isFlat);
}

/** A static table is built once more, in memory that is now warm. */
function timeBuild(table: TableInstance, workload: PreparedWorkload): number {
  let ns = 0;
  const timed = {
    ...table,
    seal() {
      ns = nanosecondsOf(() => table.seal?.());
    },
  };
  (workload.setUp ?? workload.beforeBatch)?.(timed, 0);
  return ns / workload.sizeAfter;
}

export async function runGroup(job: Job & { kind: 'group' }, context: WorkerContext, mark: Mark): Promise<JobResult[]> {
  const { workspace, timingLock, events, settings } = context;
  const members: Member[] = job.cases.map((planned, part) => ({ planned, part }));
  const units = unitsOf(members);
  const seed = drawSeed(settings.seed, job.draw);
  const isSmoke = settings.profile === 'smoke';
  const hasJavascript = job.cases.some((planned) => planned.source.kind === 'javascript');
  const isOnce = (draw: Draw): boolean => [...draw.workloads.values()].some(({ once }) => once);

  async function load(unit: Unit): Promise<void> {
    const [{ planned, part }] = unit.members;
    mark(part);
    try {
      unit.open = await openerOf(planned, context);
      // Whether a table is a set shows only once there is one.
      if (planned.source.kind === 'javascript' || planned.source.kind === 'native') {
        const valued = unit.members.filter((member) => workloadNamed(member.planned.case.workload).usesValues);
        if (valued.length > 0 && isSet(unit.open, seed))
          dropOut(valued, new Unsupported('it is a set, and this workload needs values'));
      }
    } catch (thrown) {
      dropOut(unit.members, thrown);
    }
    mark(null);
  }

  function setUp({ unit, draw }: Staged, alive: Unit['members']): void {
    workspace.skipTo(draw.tableOffset);
    const table = unit.open?.(false, draw.seed);
    if (!table) return;
    unit.table = table;
    workloadIn(draw, alive[0].planned.case).setUp?.(table);
    const cursor = { batch: 0 };
    for (const member of alive) {
      const { case: item, source } = member.planned;
      const workload = workloadIn(draw, item);
      member.timer = new BatchTimer(table, workload, {
        cursor,
        freshMemory: item.freshMemory,
        pressure: item.pressure,
      });
      if (workload.once && !item.pressure)
        member.timer.meter = events.meter(workload.operations, (counts) => {
          member.counters = counts;
        });
      member.sampler = new Sampler({
        timer: member.timer,
        entries: item.entries * (item.maps ?? 1),
        bytes: item.slots * (item.maps ?? 1) * shapeOf(item).slotBytes,
        jitNs: source.kind === 'javascript' ? JIT_NS : 0,
        leastOperations: 'name' in source || isSmoke ? 0 : RARE_COST_OPERATIONS,
        lastCacheBytes: settings.lastCacheBytes,
        random: new Random(seed, 'turns'),
        watch: source.kind === 'shared' ? undefined : context.watch,
      });
    }
  }

  /** The unit whose table is in the caches. */
  let warm: Unit | undefined;
  function eachMember(some: readonly Unit[], work: (member: Member, isCold: boolean) => void): void {
    for (const unit of some) {
      for (const member of unit.members) {
        guarded(mark, unit, [member], () => {
          work(member, warm !== unit);
          warm = workloadTraits(member.planned.case).isSkewed ? undefined : unit;
        });
      }
    }
  }

  function finish(member: Member, isCold: boolean): void {
    const { timer, sampler, counts, planned } = member;
    if (!timer || !sampler) return;
    const outcome: Measurement = {
      status: 'ok',
      ...sampler.timing(),
      counters: member.counters ?? null,
      isSet: timer.table.isSet,
    };
    member.outcome = outcome;
    // The processor's counters would take in the other memory's misses.
    if (counts && planned.source.kind !== 'shared' && !planned.case.pressure) {
      if (isCold) sampler.rewarm();
      outcome.counters = events.perOperation(timer);
    }
    timer.audit();
    if (timer.workload.once && job.toCount.includes(planned.case.id))
      member.counts = { ...timer.table.footprint(), probes: null };
    const { stream } = timer.workload;
    const isPlain = !planned.case.pressure && !planned.case.freshMemory;
    if (stream && stream.length <= settings.longestStream && counts && isPlain)
      outcome.longestPauseNs = longestPause(timer.table, stream);
    if (timer.table.seal && members.includes(member)) outcome.buildNsPerEntry = timeBuild(timer.table, timer.workload);
  }

  // 1. Beside other workers: lay out the keys, count probes, and build and warm up the tables.
  const draw = await timingLock.shared(async () => {
    // The kernel gives a huge page only where all of it is already mapped.
    const margin = settings.pages === 'huge' ? hugePageBytes() : 0;
    workspace.reserve(Math.min(inWorkspace(job.cases) + margin, WORKSPACE_LIMIT - workspace.top - 128));
    workspace.rewind();
    for (const unit of units) await load(unit);
    return prepareDraw(
      job.cases.map((planned) => planned.case),
      context,
      { seed, isUniform: job.isUniform },
    );
  });
  const beforeCounts = timingLock.seconds;
  if (!isOnce(draw)) await countUnits(units, job.toCount, draw, context, mark);
  context.countingSeconds += timingLock.seconds - beforeCounts;
  const controlled = members.filter((member) => isAlive(member) && job.toControl.includes(member.planned.case.id));
  const controls = await timingLock.shared(async () => {
    const staged = stageControls(controlled, context, seed);
    for (const { unit } of staged) await load(unit);
    return staged;
  });
  const all = [...units.map((unit) => ({ unit, draw })), ...controls];
  for (const staged of all) {
    const { unit } = staged;
    await timingLock[isBuiltAlone(unit.members[0].planned) ? 'exclusive' : 'shared'](() => {
      guarded(mark, unit, unit.members, (alive) => setUp(staged, alive));
      for (const member of unit.members) guarded(mark, unit, [member], () => member.sampler?.warmUp());
    });
  }
  const everyUnit = all.map(({ unit }) => unit);
  const order = new Random(seed, 'laps');
  let laps = 0;
  function lap(): void {
    const due = laps++ % CONTROL_LAPS === 0 ? everyUnit : units;
    eachMember(order.shuffle([...due]), ({ sampler }, isCold) => sampler?.takeTurn(isCold));
  }
  const timed = members.filter(isAlive);
  const runLaps = await timingLock.shared(() =>
    prepareLaps(lap, {
      ns: sumOf(timed, ({ planned }) => samplingNs(planned.case, settings.caseMs)),
      laps: Sampler.leastLaps(
        timed.flatMap(({ sampler }) => sampler ?? []),
        isSmoke ? MOST_LAPS_NS.smoke : MOST_LAPS_NS.usual,
      ),
    }),
  );

  // 2. Alone: time the tables in turn, then count events and check what each holds.
  await timingLock.exclusive(async () => {
    // What building and warming left behind would otherwise be collected in somebody's turn.
    if (hasJavascript) collectGarbage();
    for (const unit of everyUnit)
      for (const member of unit.members) guarded(mark, unit, [member], () => member.sampler?.recover());
    await runLaps();
    context.countingSeconds += nanosecondsOf(() => eachMember(everyUnit, finish)) / 1e9;
  });

  // 3. Beside other workers: free the tables.
  return timingLock.shared(() => {
    const share = job.toCount.length > 0 ? hugePageShare(workspace.memory) : null;
    for (const unit of everyUnit) {
      mark(unit.members[0].part);
      unit.table?.close?.();
      unit.table = undefined;
    }
    mark(null);
    const results = members.flatMap((member): JobResult[] => {
      const { planned, counts } = member;
      const outcome = outcomeOf(member);
      if (counts && isOnce(draw)) Object.assign(counts, weighOnce({ cases: [planned], draw, context }));
      if (outcome?.status === 'ok' && counts)
        outcome.counts = { ...counts, hugePageShare: workspaceBytes(planned) > 0 ? share : null };
      return outcome ? [{ kind: 'case', id: planned.case.id, outcome }] : [];
    });
    for (const member of everyUnit.flatMap((unit) => unit.members))
      Object.assign(member, { timer: undefined, sampler: undefined });
    if (hasJavascript) collectGarbage();
    return results;
  });
}
