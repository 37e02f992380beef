import { defineSuite } from '../src/config/config.ts';

export default defineSuite({
  name: 'values',
  question: 'Do large values change the order?',
  reading:
    'The values have 8 bytes or 56. A flat table keeps room for a value in every slot, and std only in the nodes that it stores.',
  chart: 'bars',
  cases: (profile) => ({
    table: ['linear', 'quadratic', 'double', 'cuckoo', 'boost', 'std'],
    keyType: 'u64',
    valueBytes: [8, 56],
    workload: ['hit', 'miss', 'grow'],
    slots: profile === 'smoke' ? '2^12' : '2^18',
  }),
});
