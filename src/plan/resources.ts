// How a plan is spread over this machine's cores and memory.

import { GiB } from '../common/units.ts';
import { PROFILES } from '../config/profiles.ts';
import { cpuQuota } from '../machine/cgroups.ts';
import { separateCores } from '../machine/cores.ts';
import { availableBytes } from '../machine/free-memory.ts';
import { WORKER_BYTES } from './cost.ts';
import { groupsOf, workerBytes } from './groups.ts';
import { type Plan, timedCases } from './plan.ts';

/** Timings never overlap, so more workers than this only add memory. */
const MOST_DEFAULT_WORKERS = 4;
/** A larger group is timed in parts, and tables in different parts cannot be compared. */
const LARGEST_GROUP = 2.5 * GiB;

export interface Resources {
  cores: number[];
  workers: number;
  /** The most memory for one group, unless a single case needs more. */
  groupLimit: number;
  /** The most memory in use at once. */
  bytes: number;
}

export function resourcesOf(plan: Plan): Resources {
  const profile = PROFILES[plan.profile];
  const cores = separateCores();
  const cases = timedCases(plan);
  const available = availableBytes();
  const wanted =
    plan.options.workers ??
    Math.max(Math.min(cores.length, Math.floor(cpuQuota() ?? cores.length), MOST_DEFAULT_WORKERS), 1);
  const groupLimit =
    plan.matches.length > 0 ? available : Math.min(LARGEST_GROUP, (0.7 * available) / Math.min(wanted, 2));
  const groups = groupsOf(cases, groupLimit);
  const largest = workerBytes(groups);
  const affordable = Math.floor(
    Math.min(0.8 * available, plan.options.workers ? available : Math.max(profile.groupBytes, 2 * largest)) / largest,
  );
  const workers = Math.max(Math.min(wanted, affordable, groups.length + plan.studies.length), 1);
  return { cores, workers, groupLimit, bytes: workers * largest + 2 * WORKER_BYTES };
}
