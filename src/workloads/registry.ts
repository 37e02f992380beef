import { named } from '../common/names.ts';
import { aged, churn } from './churn.ts';
import { copy } from './copy.ts';
import { deleteAll, grow, insert, iterate } from './fills.ts';
import { balanced, chain, contended, hit, hitOrMiss, miss, mixed, zipf } from './lookups.ts';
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
  deleteAll,
  churn,
  iterate,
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
