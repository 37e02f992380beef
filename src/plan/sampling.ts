// How the cases of a job are sampled in one draw. docs/method.md has the measurements behind these figures.
import { clamp } from '../common/units.ts';
import { traitsOf } from '../results/cases.ts';
import { BUILT_IN_TRAITS } from '../results/traits.ts';
import { workloadNamed } from '../workloads/registry.ts';
import { BATCH, UNLEARNABLE } from '../workloads/workload.ts';
import type { Case, RunnableCase } from './case.ts';
import { samplingNs } from './cost.ts';

/** A draw times this many operations of a table that is not a kernel, so that it meets costs that only the table knows of. */
export const RARE_COST_OPERATIONS = 2 ** 21;
/** With more draws than this in a round, the variance between processes is the larger part of what is left. */
export const MAX_DRAWS = 24;
/**
 * A draw's list of operations is new, so it can be shorter than one that is replayed for ever. It has at least `min` operations, and
 * `perEntry` for each entry, so that it reaches all of the table. It is long enough that no table goes through it more than `passes` times.
 */
const LIST = { min: 2 ** 17, perEntry: 2, passes: 8 };
/** A larger table needs long turns, in which its page tables come back into the caches too. */
const SHORT_BATCH_ENTRIES = 2 ** 18;
/** Few tables take less for an operation. A faster one on strings goes through its list more often, but each key has several branches to learn. */
const FASTEST_NS = { integer: 2, string: 32 };

/** An effect is often a few percent, and laps are the cheapest level to repeat, so its turns may take as long as those of so many long rounds. */
const EFFECT_ROUNDS = 2.5;

/**
 * Page tables take more than one batch to come back into the caches, which would count against small pages. On Zen 5, the first three
 * batches of hits in 64 MiB take 1.42, 1.11 and 1.01 times the settled time in small pages, and 1.11, 1.01 and 0.97 in huge ones.
 */
const SETTLING_OPERATIONS = 4 * BATCH;

export interface Sampling {
  /** False where every table is a kernel that only reads or overwrites, and so does the same work in every turn. */
  mayHaveRareCosts: boolean;
  /** The operations of a batch, where that is not a whole table. */
  batch: number;
  listLength: number;
  /** How long a case takes turns. */
  caseNs(item: Case): number;
  /** A case's turns go on for up to this long, until the job's have taken as long as preparing it did. */
  matchingNs: number;
  /** The fewest untimed operations before the turn of a table that is beyond the caches. */
  minRewarming: number;
}

const isKernel = ({ source }: RunnableCase): boolean => source.kind === 'kernel';

/** Native tables share one heap, in which another worker's nodes must not come between theirs. A team of threads needs every core. */
export function isBuiltAlone({ source, case: item }: RunnableCase): boolean {
  const isFlat = traitsOf({ traits: BUILT_IN_TRAITS }, item.table)?.isFlat && item.keyType !== 'string' && !item.maps;
  return source.kind === 'shared' || (source.kind === 'native' && !isFlat);
}

/** The textbook's schemes clear their one array of slots when room is reserved. Strings are copied only as they are inserted. */
export function isMappedByReserving({ source, case: item }: RunnableCase): boolean {
  const isTextbook = traitsOf({ traits: BUILT_IN_TRAITS }, item.table)?.role === 'textbook';
  return source.kind === 'kernel' && isTextbook && item.keyType !== 'string';
}

export interface CaseMs {
  /** The least time for which a case takes turns in a draw. */
  min: number;
  /** Its share of a round of a long run. */
  long: number;
  /** The most that it spends on the turns that a draw needs beyond those, as for meeting its rare costs. */
  max: number;
}

export function planSampling(cases: readonly RunnableCase[], caseMs: CaseMs): Sampling {
  const areKernels = cases.every(isKernel);
  const mayHaveRareCosts = !areKernels || cases.some((planned) => !workloadNamed(planned.case.workload).keepsKeys);
  // A long round goes into more draws of a kernel, and into longer ones of a table whose rare costs are unknown.
  const ms = Math.max(caseMs.min, areKernels ? caseMs.long / MAX_DRAWS : caseMs.long);
  const entries = Math.max(...cases.map(({ case: item }) => item.entries * (item.maps ?? 1)));
  const fastestNs = cases.some((planned) => planned.case.keyType === 'string') ? FASTEST_NS.string : FASTEST_NS.integer;
  const forRareCosts = areKernels ? 0 : Math.min(RARE_COST_OPERATIONS, (1e6 * caseMs.max) / fastestNs);
  const operations = Math.max((1e6 * ms) / fastestNs, forRareCosts);
  const wanted = Math.max(LIST.perEntry * entries, operations / LIST.passes);
  // Threads that share a table go through the whole list in each batch.
  const isShared = cases.some(({ source }) => source.kind === 'shared');
  const hasEffects = cases.some(({ varied }) => varied?.length);
  return {
    minRewarming: hasEffects ? SETTLING_OPERATIONS : 0,
    mayHaveRareCosts,
    // Shorter turns lie closer together in time, and more of them escape a stall.
    batch: mayHaveRareCosts || entries > SHORT_BATCH_ENTRIES ? BATCH : BATCH / 4,
    listLength: isShared ? UNLEARNABLE : clamp(Math.ceil(wanted), LIST.min, UNLEARNABLE),
    caseNs: (item) => samplingNs(item, ms),
    matchingNs: hasEffects ? 1e6 * Math.max(caseMs.max, EFFECT_ROUNDS * caseMs.long) : 0,
  };
}
