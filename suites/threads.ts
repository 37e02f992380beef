import { availableParallelism } from 'node:os';
import { systemFiles } from '../src/common/node/system-files.ts';
import { defineSuite } from '../src/config/config.ts';
import { separateCores } from '../src/machine/cores.ts';

/** Each thread is pinned to a physical core of the fastest kind, and more threads than those would share them. */
export const threadCounts = (read = systemFiles, cpus = availableParallelism()): number[] =>
  [1, 2, 4, 8, 16].filter((threads) => threads <= Math.max(Math.min(separateCores(read).length, cpus), 2));

export default defineSuite({
  name: 'threads',
  question: 'How does one shared table scale with threads?',
  reading:
    'The one-thread point runs the concurrent kernel too. hit only reads; mixed is 90% reads, balanced 50%, and contended 50% on a few hot keys.',
  chart: 'threads',
  cases: (profile) => ({
    threads: threadCounts(),
    workload: profile === 'smoke' ? ['hit', 'contended'] : ['hit', 'mixed', 'balanced', 'contended'],
    slots: profile === 'full' ? ['2^14', '2^22'] : '2^14',
  }),
  studies: ['false-sharing'],
});
