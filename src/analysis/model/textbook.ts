// Probes per lookup under ideal hashing, as the textbooks give them.

import { workloadTraits } from '../../results/traits.ts';

interface Formulas {
  hit?(load: number, slots: number): number;
  miss?(load: number, slots: number): number;
  /** True where a write makes other probes than a hit does, as when it evicts keys. */
  isOfReads?: true;
}

const log = (load: number): number => -Math.log1p(-load);

const linear: Formulas = {
  hit: (load) => (1 + 1 / (1 - load)) / 2,
  miss: (load) => (1 + 1 / (1 - load) ** 2) / 2,
};

const FORMULAS = new Map<string, Formulas>([
  ['linear', linear],
  // A model of secondary clustering. Real triangular probing misses 6% above it at load 0.9, and 12% at 0.95.
  ['quadratic', { hit: (load) => 1 + log(load) - load / 2, miss: (load) => 1 / (1 - load) + log(load) - load }],
  ['double', { hit: (load) => log(load) / load, miss: (load) => 1 / (1 - load) }],
  ['robin-hood', { hit: linear.hit, miss: (load) => 1 + (load / 2) * (1 + 1 / (1 - load)) }],
  ['chaining', { hit: (load, slots) => 1 + (load * slots - 1) / (2 * slots), miss: (load) => 1 + load }],
  ['cuckoo', { miss: () => 2 }],
  ['cuckoo-branchless', { hit: () => 2, miss: () => 2, isOfReads: true }],
  ['cuckoo-single', { miss: () => 2 }],
  ['cuckoo-bucket', { miss: () => 2 }],
  ['direct', { hit: () => 1, miss: () => 1 }],
  ['perfect-square', { hit: () => 1, miss: () => 1 }],
  ['fks', { hit: () => 2 }],
]);

/** Null where the textbooks give no figure. */
export function expectedProbes(table: string, workload: string, load: number, slots: number): number | null {
  const { probesLike, writes } = workloadTraits({ workload });
  const formulas = FORMULAS.get(table);
  const formula = probesLike && !(writes && formulas?.isOfReads) ? formulas?.[probesLike] : undefined;
  const probes = formula?.(load, slots) ?? Number.NaN;
  return Number.isFinite(probes) && probes > 0 ? probes : null;
}
