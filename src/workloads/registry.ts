import { named } from '../common/names.ts';
import { churn } from './churn.ts';
import { deleteAll, grow, insert, iterate } from './fills.ts';
import { balanced, chain, contended, hit, miss, mixed, zipf } from './lookups.ts';
import { udb3Count, udb3Toggle } from './udb3.ts';
import type { Workload } from './workload.ts';

export const WORKLOADS: readonly Workload[] = [
  hit,
  miss,
  chain,
  zipf,
  insert,
  grow,
  deleteAll,
  churn,
  iterate,
  mixed,
  balanced,
  contended,
  udb3Count,
  udb3Toggle,
];

export function workloadNamed(name: string): Workload {
  return named('workload', name, WORKLOADS);
}
