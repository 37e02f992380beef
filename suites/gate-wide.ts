import { nextPowerOfTwo } from '../src/common/units.ts';
import { defineSuite } from '../src/config/config.ts';

/** A slot holds a u64 key and its value. */
const SLOT_BYTES = 16;
/** A larger table takes too long to build in every round. It has 256 MiB. */
const MAX_SLOTS = 2 ** 24;

export default defineSuite({
  name: 'gate-wide',
  question: 'Has a table changed speed on strings, growth, iteration or many keys?',
  reading:
    "The work that suite gate leaves out. The largest table has twice the last-level cache's bytes or more, but at most 256 MiB.",
  chart: 'bars',
  cases: (profile, { lastCacheBytes }) => [
    { workload: ['hit', 'miss', 'insert', 'churn', 'grow', 'iterate'], keyType: 'string', slots: '2^14' },
    { workload: ['grow', 'iterate'], keyType: 'u32', slots: '2^14' },
    {
      workload: ['hit', 'miss'],
      keyType: 'u64',
      slots: profile === 'smoke' ? 2 ** 16 : Math.min(nextPowerOfTwo((2 * lastCacheBytes) / SLOT_BYTES), MAX_SLOTS),
    },
  ],
});
