import { named } from '../common/names.ts';
import { aged, churn } from './churn.ts';
import { clone } from './clone.ts';
import { copy } from './copy.ts';
import { drain } from './drain.ts';
import { clear, deleteAll, grow, insert, iterate, iterateSparse } from './fills.ts';
import { balanced, chain, contended, deleteMiss, hit, hitOrMiss, miss, mixed, replace, zipf } from './lookups.ts';
import { onMaps } from './maps.ts';
import { trace } from './trace.ts';
import { udb3Count, udb3Toggle } from './udb3.ts';
import type { Workload } from './workload.ts';

export const WORKLOADS: readonly Workload[] = [
  hit,
  miss,
  hitOrMiss,
  aged,
  chain,
  zipf,
  insert,
  grow,
  copy,
  clone,
  deleteAll,
  deleteMiss,
  drain,
  replace,
  clear,
  churn,
  iterate,
  iterateSparse,
  mixed,
  balanced,
  contended,
  udb3Count,
  udb3Toggle,
  trace,
];

export function workloadNamed(name: string): Workload {
  return named('workload', name, WORKLOADS);
}

/** The workload as this case runs it: on one table, or on several. */
export function workloadOf({ workload, maps }: { workload: string; maps?: number }): Workload {
  return maps ? onMaps(workloadNamed(workload)) : workloadNamed(workload);
}
