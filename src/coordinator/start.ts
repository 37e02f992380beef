// Builds the result that a run starts from, before any case has been measured.

import { readFileSync } from 'node:fs';
import { unique } from '../common/collections.ts';
import { checkedOutCommit } from '../common/node/git.ts';
import { packagePath } from '../common/node/paths.ts';
import { plural } from '../common/units.ts';
import { settingWarnings } from '../machine/noise.ts';
import { isRunnable, type Plan } from '../plan/plan.ts';
import type { Resources } from '../plan/resources.ts';
import type { Machine } from '../results/machine-schema.ts';
import { type Result, resultSchema } from '../results/schema.ts';
import { METHOD_VERSION, SCHEMA_VERSION } from '../results/versions.ts';
import { cacheWarning } from '../tables/cache.ts';
import { keepTables } from './kept-tables.ts';
import { roundEnvironment } from './processes/environment.ts';
import type { ChosenFlags } from './processes/one-off-jobs.ts';
import { addressFlags } from './processes/round-process.ts';

export const VERSION: string = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version;

function planWarnings(plan: Plan, { cores, workers }: Resources): string[] {
  const threads = Math.max(1, ...plan.cases.map((planned) => planned.case.threads));
  const unavailable = plan.cases.flatMap((planned) =>
    'cause' in planned && planned.cause === 'unavailable' ? `${planned.reason}.` : [],
  );
  const fixed = plan.cases
    .filter(isRunnable)
    .flatMap(({ source, case: item }) => (source.kind === 'native' && !source.layouts ? item.table : []));
  return [
    fixed.length > 0 &&
      `The layout of the code cannot vary in ${unique(fixed).join(', ')}, so a difference of up to about 15% may be its luck. hashbench varies it where it compiles a table's source on Linux.`,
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
export function startResult(plan: Plan, resources: Resources, machine: Machine, flags: ChosenFlags): Result {
  const kernels = keepTables(plan);
  const startedAt = new Date().toISOString();
  const { seed, profile, varied, shard, pair, suites, tables } = plan;
  return resultSchema.parse({
    schema: SCHEMA_VERSION,
    run: {
      startedAt,
      seconds: 0,
      seed,
      profile,
      pages: unique(plan.cases.map((planned) => planned.case.pages ?? plan.pages)).join() || plan.pages,
      varied: varied.length > 0 ? varied : undefined,
      shard,
      pair,
      redraws: true,
      v8Flags: flags.v8Flags,
      leftOut: plan.leftOut,
      workers: resources.workers,
      cpus: resources.cores.slice(0, resources.workers),
      complete: false,
      warnings: [
        ...flags.warnings,
        ...plan.warnings,
        ...planWarnings(plan, resources),
        ...roundEnvironment().warnings,
        ...settingWarnings(machine, resources.cores[0] ?? 0),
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
