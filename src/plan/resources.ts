// How a plan is spread over this machine's cores and memory.

import { clamp, GiB } from '../common/units.ts';
import { PROFILES } from '../config/profiles.ts';
import { cpuQuota } from '../machine/cgroups.ts';
import { separateCores } from '../machine/cores.ts';
import { availableBytes } from '../machine/free-memory.ts';
import { WORKER_BYTES } from './cost.ts';
import { isLight, splitIntoJobs, workerBytes } from './groups.ts';
import { type Plan, timedCases } from './plan.ts';

/** Heavy jobs are timed one at a time, so more workers than this for them would only add memory. */
const MAX_HEAVY_WORKERS = 4;
/** A larger group is timed in parts, and tables in different parts cannot be compared. */
const LARGEST_GROUP = 2.5 * GiB;

export interface Resources {
  cores: number[];
  workers: number;
  /** How many of the workers take any job. The others take only light ones. */
  heavyWorkers: number;
  /** The most memory for one group, unless a single case needs more. */
  groupLimit: number;
  /** The most memory in use at once. */
  bytes: number;
}

/** Pairs of the gate, and settings that take turns, are what the run is for, so they get the memory before a second worker does. */
function chooseGroupLimit({ matches, varied }: Plan, available: number, workers: number): number {
  if (matches.length > 0) return available;
  return varied.length > 0 ? 0.7 * available : Math.min(LARGEST_GROUP, (0.7 * available) / Math.min(workers, 2));
}

export function planResources(plan: Plan): Resources {
  const profile = PROFILES[plan.profile];
  const cores = separateCores();
  const cases = timedCases(plan);
  const available = availableBytes();
  const wanted = plan.options.workers ?? clamp(Math.floor(cpuQuota() ?? cores.length), 1, cores.length);
  const groupLimit = chooseGroupLimit(plan, available, wanted);
  const groups = splitIntoJobs(cases, groupLimit);
  const lightGroups = groups.filter(isLight);
  // Under --time a round has many draws of a light job, and each can go to another worker.
  const jobs = groups.length + plan.studies.length;
  const useful = plan.options.time && lightGroups.length > 0 ? wanted : Math.min(wanted, jobs);

  const heavyBytes = workerBytes(groups);
  const allowed = plan.options.workers ? available : Math.max(profile.groupBytes, 2 * heavyBytes);
  const affordable = Math.floor(Math.min(0.8 * available, allowed) / heavyBytes);
  // Copies are built and timed with the whole machine, so a second worker with copies of its own would only wait.
  const maxHeavy = cases.some((planned) => planned.case.copies) ? 1 : (plan.options.workers ?? MAX_HEAVY_WORKERS);
  const heavyWorkers = clamp(affordable, 1, Math.min(useful, maxHeavy));

  const lightBytes = workerBytes(lightGroups);
  const spareBytes = 0.8 * available - heavyWorkers * heavyBytes;
  const lightWorkers =
    lightGroups.length > 0 ? clamp(Math.floor(spareBytes / lightBytes), 0, useful - heavyWorkers) : 0;
  return {
    cores,
    workers: heavyWorkers + lightWorkers,
    heavyWorkers,
    groupLimit,
    bytes: heavyWorkers * heavyBytes + lightWorkers * lightBytes + 2 * WORKER_BYTES,
  };
}
