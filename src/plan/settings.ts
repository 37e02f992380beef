// The settings whose values take turns, and the processes that their tables need.
import { InputError } from '../common/errors.ts';
import { plural } from '../common/units.ts';
import type { ProfileName } from '../config/profiles.ts';
import { cpuQuota } from '../machine/cgroups.ts';
import { separateCores } from '../machine/cores.ts';
import { EFFECT_AXES, type EffectAxis } from '../results/axes.ts';
import type { RunnableCase } from './case.ts';
import type { CheckedSuite, Lists } from './options.ts';
import type { PlanRequest } from './suites.ts';

/** Those for which the user gave several values, in flags, in the config or in a suite of its own. `ab` compares only its two tables. */
export function listVariedSettings(
  { flags, config, pair }: PlanRequest,
  suites: readonly CheckedSuite[],
  profile: ProfileName,
): EffectAxis[] {
  const own = suites.filter((suite) => config.suites?.includes(suite)).flatMap((suite) => suite.grids(profile));
  const grids: Lists[] = pair ? [] : [{ ...config, ...flags }, ...own];
  return EFFECT_AXES.filter((axis) => grids.some((grid) => (grid[axis]?.length ?? 0) > 1));
}

export function refuseTooManyCopies({ copies = [] }: Lists): void {
  const wanted = Math.max(1, ...copies);
  if (wanted === 1) return;
  const separate = separateCores().length;
  const cores = Math.min(separate, Math.max(Math.floor(cpuQuota() ?? separate), 1));
  if (wanted <= cores) return;
  const limit = cores < separate ? 'its CPU quota allows' : 'it may use';
  throw new InputError(
    `--copies ${wanted} needs a physical core for each copy, and this run has ${plural(cores, 'core')} that ${limit}. Use at most --copies ${cores}.`,
  );
}

/**
 * Page sizes, and a heap that is given back to the system, are states of a whole process. A table that needs another state than its
 * worker has is timed in a companion process of that kind.
 */
export type ProcessKind = 'plain' | 'huge' | 'fresh' | 'huge and fresh';

export function processKindOf({ case: item, source, varied }: RunnableCase): ProcessKind {
  const isFresh = source.kind === 'native' && item.freshMemory && varied?.includes('freshMemory');
  if (item.pages === 'huge') return isFresh ? 'huge and fresh' : 'huge';
  return isFresh ? 'fresh' : 'plain';
}

/** True when it is timed in a companion process, or beside copies in such processes. */
export const needsCompanion = (planned: RunnableCase): boolean =>
  Boolean(planned.case.copies) || processKindOf(planned) !== 'plain';
