// Builds the result that a run starts from, before any case has been measured.

import { readFileSync } from 'node:fs';
import { DEFAULT_THRESHOLD } from '../analysis/statistics/verdict.ts';
import { plural } from '../common/units.ts';
import { settingWarnings } from '../machine/noise.ts';
import type { Plan } from '../plan/plan.ts';
import { roundsWarning } from '../plan/rounds.ts';
import type { Schedule } from '../plan/schedule.ts';
import type { Machine } from '../results/machine-schema.ts';
import { type Result, resultSchema } from '../results/schema.ts';
import { METHOD_VERSION, SCHEMA_VERSION } from '../results/versions.ts';
import { hostEnvironment } from './hosts/host-environment.ts';
import type { ChosenFlags } from './hosts/one-off-jobs.ts';
import { addressFlags } from './hosts/start-host.ts';
import { checkedOutCommit } from '../system/git.ts';
import { packagePath } from '../system/paths.ts';
import { cacheWarning } from '../tables/cache.ts';
import { keepTables } from './kept-tables.ts';

export const VERSION: string = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version;

function planWarnings(plan: Plan, { cores, workers }: Schedule): string[] {
  const threads = Math.max(1, ...plan.cases.map((planned) => planned.case.threads));
  const unavailable = plan.cases.flatMap((planned) =>
    'cause' in planned && planned.cause === 'unavailable' ? `${planned.reason}.` : [],
  );
  return [
    roundsWarning(plan),
    threads > cores.length &&
      `${threads} threads share ${plural(cores.length, 'core')}, so those cases time the scheduler too. Use fewer --threads.`,
    workers < (plan.options.workers ?? 0) &&
      plan.cases.length > 50 &&
      `Only ${plural(workers, 'worker')} fit in the memory or had work. Ask for fewer --workers.`,
    addressFlags().length > 0 &&
      'Address space is limited, so the kernels check bounds and are slower. Run "ulimit -v unlimited".',
    ...new Set(unavailable),
    cacheWarning(),
  ].filter((warning) => typeof warning === 'string');
}

/** `machine` holds only what the system reports. The first round adds the measured figures, such as memory latency. */
export async function startResult(
  plan: Plan,
  schedule: Schedule,
  machine: Machine,
  flags: ChosenFlags,
): Promise<Result> {
  const kernels = keepTables(plan);
  const startedAt = new Date().toISOString();
  const { seed, profile, rounds, pages, shard, pair, reference, suites, tables } = plan;
  return resultSchema.parse({
    schema: SCHEMA_VERSION,
    run: {
      ...{ startedAt, seconds: 0, seed, profile, rounds, pages, shard, pair, reference },
      redraws: true,
      v8Flags: flags.v8Flags,
      leftOut: plan.leftOut,
      threshold: plan.options.threshold ?? DEFAULT_THRESHOLD,
      workers: schedule.workers,
      cpus: schedule.cores.slice(0, schedule.workers),
      complete: false,
      warnings: [
        ...flags.warnings,
        ...plan.warnings,
        ...planWarnings(plan, schedule),
        ...hostEnvironment().warnings,
        ...settingWarnings(machine, schedule.cores[0] ?? 0),
      ],
      version: VERSION,
      method: METHOD_VERSION,
      commit: checkedOutCommit('.', 12),
    },
    machine,
    suites,
    tables,
    kernels,
    keyFiles: plan.keyFileRecords,
    cases: [],
  });
}
