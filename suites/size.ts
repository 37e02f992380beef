import { defineSuite } from '../src/plan/config.ts';

const SLOTS = {
  smoke: ['2^10', '2^14', '2^18'],
  quick: ['2^10', '2^12', '2^14', '2^16', '2^18', '2^20', '2^22', '2^24'],
  full: Array.from({ length: 16 }, (_, step) => `2^${10 + step}`),
};

export default defineSuite({
  name: 'size',
  question: 'How does time grow as a table outgrows each cache?',
  reading:
    'Lower is faster. In hit and miss, lookups overlap; in chain each waits for the last, so it cannot beat the dashed floor of one memory access.',
  chart: 'slots',
  cases: (profile) => ({ workload: ['hit', 'chain', 'miss'], slots: SLOTS[profile] }),
});
