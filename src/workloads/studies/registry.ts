// A study measures something other than a case, such as the cost of a hash function. Its code is loaded only in the worker that runs it.
import type { Study } from './study.ts';

export const STUDIES: readonly Study[] = [
  {
    name: 'theorems',
    help: "experiments on the course's claims",
    timed: false,
    seconds: 8,
    load: async () => (await import('./theory/index.ts')).theorems,
  },
  {
    name: 'hash-costs',
    help: 'the time of each hash family',
    timed: true,
    seconds: 2,
    load: async () => (await import('./hash-costs.ts')).hashCosts,
  },
  {
    name: 'hash-spreads',
    help: 'probes over many draws, by family, key pattern and table',
    timed: false,
    seconds: 8,
    load: async () => (await import('./hash-spreads.ts')).hashSpreads,
  },
  {
    name: 'clustering',
    help: 'where the four schemes put their keys, and the load at which cuckoo hashing fails',
    timed: false,
    seconds: 0.2,
    load: async () => (await import('./clustering.ts')).clustering,
  },
  {
    name: 'search',
    help: 'Rabin-Karp beside Buffer.indexOf',
    timed: true,
    seconds: 2,
    load: async () => (await import('./search.ts')).search,
  },
  {
    name: 'false-sharing',
    help: 'threads that write their own words on one cache line',
    timed: true,
    seconds: 1,
    load: async () => (await import('./false-sharing.ts')).falseSharing,
  },
];
