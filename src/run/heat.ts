// One heat in one round: keys, tables, counts, timing, checks. A table that goes wrong drops out alone.
import { nanosecondsOf } from '../clock.ts';
import { at, sumOf } from '../collections.ts';
import { collectGarbage } from '../engine.ts';
import { describeThrown } from '../errors.ts';
import { fileSource } from '../keys/file/parcel.ts';
import { patternSource } from '../keys/patterns.ts';
import { HUGE_PAGE, hugePageShare } from '../machine/pages.ts';
import type { Case, RunnableCase } from '../plan/case.ts';
import type { Unrunnable } from '../plan/contender.ts';
import { workspaceBytes } from '../plan/cost.ts';
import { PROFILES } from '../plan/profiles.ts';
import { Random } from '../random.ts';
import { TableRefusal } from '../tables/refusal.ts';
import type { Subject } from '../tables/subject.ts';
import { workloadNamed } from '../workloads/registry.ts';
import { type Script, WrongAnswer } from '../workloads/script.ts';
import { type Census, takeCensus } from './census.ts';
import { type Job, keyFileKey, type Measurement, type Report } from './jobs.ts';
import { Player } from './player.ts';
import { prepareLaps, Sampler } from './sampler.ts';
import { openerOf } from './subjects.ts';
import type { Workbench } from './workbench.ts';

/** Long enough for V8 to optimise a JavaScript table's loops. */
const JIT_NS = 25e6;
const NATURAL_LIMITS = ['no-placement', 'beyond-universe', 'over-budget'];

/** Marks which part of the job is running, or none, for the host's watchdog. */
export type Mark = (part: number | null) => void;

interface Entrant {
  planned: RunnableCase;
  part: number;
  table?: Subject;
  player?: Player;
  sampler?: Sampler;
  census?: Census;
  counters?: Measurement['counters'];
  outcome?: Measurement | Unrunnable;
}

function scriptFor(item: Case, { workspace, keyFiles, settings }: Workbench): Script {
  const file = keyFiles.get(keyFileKey(item.keys, item.keyType));
  const source = file
    ? fileSource(file, item.keyType)
    : patternSource(item.inputs ? 'uniform' : item.keys, item.keyType, settings.seed);
  return workloadNamed(item.workload).prepare({
    ...item,
    workspace,
    source,
    random: new Random(settings.seed, 'queries'),
  });
}

function explain(thrown: unknown, table: Subject | undefined): Unrunnable {
  const cause = table?.refusal?.() ?? thrown;
  if (cause instanceof TableRefusal)
    return { status: NATURAL_LIMITS.includes(cause.why) ? 'infeasible' : 'failed', reason: cause.message };
  return {
    status: 'failed',
    reason: cause instanceof WrongAnswer ? cause.message : `it threw: ${describeThrown(cause).slice(0, 500)}`,
  };
}

/** A static table is built once more, in memory that is now warm. */
function timeBuild(table: Subject, script: Script): number {
  let ns = 0;
  const timed = {
    ...table,
    seal() {
      ns = nanosecondsOf(() => table.seal?.());
    },
  };
  (script.setUp ?? script.stage)?.(timed, 0);
  return ns / script.sizeAfter;
}

export async function runHeat(job: Job & { kind: 'heat' }, bench: Workbench, mark: Mark): Promise<Report[]> {
  const { workspace, gate, events, settings } = bench;
  const entrants: Entrant[] = job.cases.map((planned, part) => ({ planned, part }));
  const first = at(job.cases, 0);

  function dropOut(entrant: Entrant, thrown: unknown): void {
    entrant.outcome = explain(thrown, entrant.table);
  }

  /** Runs some of a table's code, unless it has dropped out. */
  function attend(entrant: Entrant, work: () => unknown): void {
    if ((entrant.outcome?.status ?? 'ok') !== 'ok') return;
    mark(entrant.part);
    try {
      work();
    } catch (thrown) {
      dropOut(entrant, thrown);
    }
    mark(null);
  }

  async function setUp(entrant: Entrant, script: Script): Promise<void> {
    mark(entrant.part);
    const open = await openerOf(entrant.planned, bench);
    if (job.withCensus.includes(entrant.planned.case.id) && !script.once) {
      const top = workspace.top;
      entrant.table = open(true);
      entrant.census = takeCensus(entrant.table, script, first.case.entries);
      entrant.table.close?.();
      entrant.table = undefined;
      workspace.rewind(top);
    }
    entrant.table = open(false);
    script.setUp?.(entrant.table);
    const { kind } = entrant.planned.source;
    entrant.player = new Player(entrant.table, script);
    if (script.once)
      entrant.player.meter = events.meter(script.operations, (counts) => {
        entrant.counters = counts;
      });
    entrant.sampler = new Sampler({
      player: entrant.player,
      entries: first.case.entries,
      jitNs: kind === 'module' ? JIT_NS : 0,
      interleaved: entrants.length > 1,
      watch: kind === 'shared' ? undefined : events.watch,
    });
  }

  function lap(): void {
    for (const entrant of entrants) attend(entrant, () => entrant.sampler?.takeTurn());
  }

  function finish(entrant: Entrant): void {
    const { player, sampler, census, planned } = entrant;
    if (!player || !sampler) return;
    const outcome: Measurement = { status: 'ok', ...sampler.timing(), counters: entrant.counters ?? null };
    entrant.outcome = outcome;
    if (census && planned.source.kind !== 'shared') {
      sampler.rewarm();
      outcome.counters = events.perOperation(player);
    }
    player.audit();
    if (player.script.once && job.withCensus.includes(planned.case.id))
      entrant.census = { ...player.table.footprint(), counts: null };
    if (player.table.seal) outcome.buildNsPerEntry = timeBuild(player.table, player.script);
  }

  // 1. Beside other workers: lay out the keys, count probes, build the tables.
  const runLaps = await gate.shared(async () => {
    // The kernel gives a huge page only where all of it is already mapped.
    workspace.reserve(first.inputBytes + sumOf(job.cases, workspaceBytes) + HUGE_PAGE);
    workspace.rewind();
    const script = scriptFor(first.case, bench);
    for (const entrant of entrants) await setUp(entrant, script).catch((thrown) => dropOut(entrant, thrown));
    mark(null);
    const samplers = entrants.flatMap(({ sampler }) => sampler ?? []);
    return prepareLaps(lap, {
      ns: 1e6 * PROFILES[settings.profile].caseMs * samplers.length * (first.case.concurrent ? 3 : 1),
      laps: samplers.every(({ isLong }) => isLong) ? 1 : 3,
    });
  });

  // 2. Alone: time the tables in turn, then count events and check what each holds.
  await gate.exclusive(async () => {
    // The first lap only warms up.
    lap();
    await runLaps();
    for (const entrant of entrants) attend(entrant, () => finish(entrant));
  });

  // 3. Beside other workers: free the tables.
  return gate.shared(() => {
    const share = job.withCensus.length > 0 ? hugePageShare(workspace.memory) : null;
    const reports = entrants.splice(0).flatMap((entrant): Report[] => {
      const { planned, census, outcome } = entrant;
      mark(entrant.part);
      entrant.table?.close?.();
      mark(null);
      if (outcome?.status === 'ok' && census)
        outcome.census = { ...census, hugePageShare: workspaceBytes(planned) > 0 ? share : null };
      return outcome ? [{ kind: 'case', id: planned.case.id, outcome }] : [];
    });
    if (job.cases.some((planned) => planned.source.kind === 'module')) collectGarbage();
    return reports;
  });
}
