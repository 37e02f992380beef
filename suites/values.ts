import { defineSuite } from '../src/config/config.ts';

export default defineSuite({
  name: 'values',
  question: 'Do large values change the order?',
  reading:
    'Values of 8 bytes, and of 56. In a flat table a large value makes every probe a cache line, empty slots included; a node holds only what is stored.',
  chart: 'bars',
  cases: (profile) => ({
    table: ['linear', 'quadratic', 'double', 'cuckoo', 'boost', 'std'],
    keyType: 'u64',
    valueBytes: [8, 56],
    workload: ['hit', 'miss', 'grow'],
    slots: profile === 'smoke' ? '2^12' : '2^18',
  }),
});
