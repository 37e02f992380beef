// "Which table should I use?": the measured tables, ranked for a number of keys and a mix of operations.

import { at, groupBy, splitIntoGroups, sumOf, unique } from '../../common/collections.ts';
import { nextPowerOfTwo } from '../../common/units.ts';
import { bytesPerEntry, isMeasured, OWN_HASH, tableLabel, traitsOf, workKey } from '../../results/cases.ts';
import { commandFor } from '../../results/reproduce.ts';
import type { CaseResult, MeasuredCase, Result } from '../../results/schema.ts';
import { allPairs, compareAllPairs, judgeRatios, type Ratio, sharedRounds } from '../statistics/comparisons.ts';
import type { PairedTimes } from '../statistics/verdict.ts';
import { combinedRounds, fastestFirst, isReference } from './ranking.ts';
import { byMerit, isOutOfReach, isPlain, mainCases } from './subject.ts';
import { placeKey } from './times.ts';

/** A measurement answers for this many times fewer or more keys. Further off, another cache may decide. */
const NEAR = 2;
/** The highest load at which every textbook scheme can run. */
const COMMON_LOAD = 0.49;

/** A load to three decimals. It is rounded up, since the entries are the slots times the load, rounded down. */
const roundedUp = (load: number): number => Math.ceil(1000 * load) / 1000;

export interface AdviceQuery {
  /** In each map. */
  entries: number;
  /** One, unless given. */
  maps?: number;
  keyType: string;
  /** A key pattern, or a key file's name. */
  keys: string;
  /** Each workload's share of the operations, on any scale. */
  mix: Record<string, number>;
}

/** The default run measures what each of these needs, at 30k keys and at a million. */
export const MIXES: Record<string, AdviceQuery['mix']> = {
  'mostly hits': { hit: 90, miss: 10 },
  'mostly misses': { hit: 10, miss: 90 },
  'half hits, half misses': { hit: 50, miss: 50 },
  'only hits': { hit: 100 },
  'only misses': { miss: 100 },
  'reads and writes': { hit: 40, miss: 10, insert: 25, delete: 25 },
  'insert-heavy': { hit: 25, miss: 25, insert: 50 },
  'delete-heavy': { insert: 50, delete: 50 },
};

export interface Candidate {
  label: string;
  /** Its case for each workload of the mix. */
  cases: MeasuredCase[];
  nsPerOp: number;
  bytesPerEntry: number | null;
  /** False for a table that the program behind a trace cannot use. */
  isUsable: boolean;
}

export interface Advice {
  /** Where they were measured. Undefined if nothing near the query was. */
  work: CaseResult | undefined;
  /** Each workload's share of the answer. */
  shares: Record<string, number>;
  /** Fastest first, each with its ratio to `base`. */
  rows: (Candidate & { ratio: Ratio })[];
  base: Candidate | undefined;
  /** The tables that were measured there, and that the reader has hidden. */
  hidden: string[];
  /** The other tables that are shown and are not in the rows, each with why. */
  absent: { label: string; why: string }[];
  /** A table that was not measured here, and has a lower time than the first row for the same work with another number of keys. */
  outsider: Candidate | undefined;
  /** The workloads that were not measured near this size. */
  unmeasured: string[];
  /** Measures the rows again or, where there are none, what was asked. */
  command: string;
}

function commandToAnswer(result: Result, query: AdviceQuery, workloads: string[], near: readonly CaseResult[]): string {
  const { entries, keys, keyType, maps = 1 } = query;
  const slots = nextPowerOfTwo(Math.max(entries / COMMON_LOAD, 8));
  const fastest = result.cases.filter((item) => traitsOf(result, item.table)?.role === 'fastest');
  const tables = unique([...mainCases(result), ...fastest, ...near].map((item) => item.table));
  const size = { entries, slots, load: roundedUp(entries / slots), maps: maps > 1 ? maps : undefined };
  const work = { id: '', hash: OWN_HASH, keys, keyType, ...size, threads: 1, concurrent: false, inputs: null };
  return commandFor(
    result,
    tables.flatMap((table) => workloads.map((workload) => ({ ...work, table, workload }))),
  );
}

/**
 * The workloads that answer a mix, with shares that add up to 1. `delete` empties a table and never pays for its
 * tombstones, so deletes among other operations are answered at a steady size: by `churn`, with as many of the inserts.
 * If `aged` was measured, it likewise answers the lookups, as far as they are half hits and half misses.
 */
export function computeWorkloadShares(mix: AdviceQuery['mix'], hasAged = false): Record<string, number> {
  const { hit = 0, miss = 0, insert = 0, delete: deletes = 0 } = mix;
  const total = sumOf(Object.values(mix), (share) => Math.max(share, 0));
  const replaced = Math.min(insert, deletes);
  const aged = hasAged ? Math.min(hit, miss) : 0;
  const steady = {
    hit: hit - aged,
    miss: miss - aged,
    aged: 2 * aged,
    insert: insert - replaced,
    churn: deletes + replaced,
  };
  const shares = Object.entries(deletes > 0 && deletes < total ? steady : mix).filter(([, share]) => share > 0);
  return Object.fromEntries(shares.map(([name, share]) => [name, share / total]));
}

const closenessToCommonLoad = ({ load }: CaseResult): number => -Math.abs(Math.log(load / COMMON_LOAD));

/** Of a sweep over loads, only the one nearest to COMMON_LOAD. The others test a table's limits, and nobody would choose them. */
function atTypicalLoads(cases: readonly CaseResult[]): CaseResult[] {
  return splitIntoGroups(cases, (item) => workKey({ ...item, load: item.byEntries ? item.load : 1 })).flatMap(
    (sweep) => {
      const [typical] = byMerit(sweep, (item) => [closenessToCommonLoad(item)]);
      return sweep.filter(({ load }) => load === typical?.load);
    },
  );
}

/** `shown` are the cases of the tables that the reader has not hidden. Hiding a table changes no other's figures. */
export function advise(result: Result, query: AdviceQuery, shown: readonly CaseResult[] = result.cases): Advice {
  const distance = ({ entries, slots, load }: CaseResult): number =>
    Math.abs(Math.log((entries ?? slots * load) / query.entries));
  const anySize = atTypicalLoads(result.cases).filter(
    (item) =>
      (item.maps ?? 1) === (query.maps ?? 1) &&
      item.keyType === query.keyType &&
      item.keys === query.keys &&
      !item.concurrent,
  );
  const around = anySize.filter((item) => distance(item) <= Math.log(NEAR));
  const hasAged = around.some((item) => item.workload === 'aged' && isMeasured(item));
  const shares = computeWorkloadShares(query.mix, hasAged);
  const workloads = Object.keys(shares);
  const weights = Object.values(shares);
  const alike = around.filter((item) => workloads.includes(item.workload));
  // Fresh memory and the like answer only where the plain case was not timed.
  const plain = alike.filter((item) => isPlain({ ...item, maps: undefined }));
  const near = plain.some(isMeasured) ? plain : alike;

  /** The workloads' times, weighted by their shares. */
  const mixed = (times: number[]): number => sumOf(times.entries(), ([index, ns]) => at(weights, index) * ns);

  function candidatesIn(cases: CaseResult[]): Candidate[] {
    return [...groupBy(cases.filter(isMeasured), tableLabel)].flatMap(([label, timed]) => {
      const own = workloads.flatMap((name) => timed.find((item) => item.workload === name) ?? []);
      if (own.length < workloads.length) return [];
      const nsPerOp = mixed(own.map((item) => item.nsPerOp.median));
      return [
        {
          label,
          cases: own,
          nsPerOp,
          bytesPerEntry: bytesPerEntry(at(own, 0)),
          isUsable: !isOutOfReach(result, at(own, 0)),
        },
      ];
    });
  }

  const settings = splitIntoGroups(near, placeKey)
    .map((cases) => ({ cases, candidates: candidatesIn(cases) }))
    .filter(({ candidates }) => candidates.length > 0);
  const [best] = byMerit(settings, ({ cases: [item], candidates }) => [
    candidates.length,
    -distance(item),
    closenessToCommonLoad(item),
  ]);

  function mixedTimes(base: Candidate, next: Candidate): PairedTimes {
    const each = base.cases.map((item, index) => sharedRounds(item, at(next.cases, index)));
    return combinedRounds(each, mixed);
  }

  const candidates = best?.candidates ?? [];
  const comparisons = compareAllPairs(result);
  const ratio =
    workloads.length === 1
      ? (item: Candidate, against: Candidate): Ratio => comparisons.ratio(at(item.cases, 0), at(against.cases, 0))
      : judgeRatios(allPairs(candidates), mixedTimes, comparisons.threshold, (item) => item.nsPerOp);
  const tables = unique(shown.map((item) => item.table));
  const isShown = ({ cases }: Candidate): boolean => tables.includes(at(cases, 0).table);
  const ranked = byMerit(fastestFirst(candidates, ratio).filter(isShown), ({ isUsable }) => [isUsable]);
  const base = ranked.find(({ cases }) => isReference(at(cases, 0), result.run.reference)) ?? ranked[0];
  const timed = candidates.flatMap(({ cases }) => cases);
  const absent = tables
    .filter((table) => !timed.some((item) => item.table === table))
    .map((label) => {
      const untimed = best?.cases.find((item) => item.table === label && item.status !== 'ok');
      return { label, why: untimed ? `${untimed.status}: ${untimed.reason}` : 'not measured here' };
    });
  const isHere = ({ label }: Candidate): boolean =>
    [
      ...candidates.map((each) => each.label),
      ...(best?.cases ?? []).filter((item) => !isMeasured(item)).map(tableLabel),
    ].includes(label);
  const isFirst = ({ label }: Candidate): boolean => label === ranked[0]?.label;
  const elsewhere = splitIntoGroups(
    anySize.filter((item) => isPlain({ ...item, maps: undefined })),
    placeKey,
  );
  const outsider = byMerit(elsewhere, ([item]) => [-distance(item)])
    .map((cases) => byMerit(candidatesIn(cases).filter(isShown), ({ nsPerOp }) => [-nsPerOp]))
    .find(([lowest, ...others]) => lowest?.isUsable && !isHere(lowest) && others.some(isFirst))?.[0];
  return {
    work: best?.cases[0],
    rows: ranked.map((item) => ({ ...item, ratio: ratio(item, base ?? item) })),
    shares,
    base,
    hidden: candidates.filter((each) => !isShown(each)).map(({ label }) => label),
    absent,
    outsider,
    unmeasured: workloads.filter((name) => !near.some((item) => item.workload === name && isMeasured(item))),
    command: best ? commandFor(result, timed) : commandToAnswer(result, query, workloads, near),
  };
}
