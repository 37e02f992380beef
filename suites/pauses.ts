import { defineSuite } from '../src/config/config.ts';

export default defineSuite({
  name: 'pauses',
  question: 'How long can one operation hold you up?',
  reading:
    'The longest pause that came at the same operation in every repeat. A table that doubles moves all its keys at once; linear hashing splits a few buckets at a time.',
  chart: 'pauses',
  cases: (profile) => [
    {
      table: [
        'linear',
        'quadratic',
        'double',
        'cuckoo',
        'tuned',
        'chaining',
        'linear-hashing',
        'linear-hashing-deferred',
      ],
      workload: 'grow',
      slots: profile === 'full' ? ['2^16', '2^20'] : '2^16',
    },
    { table: ['linear', 'quadratic', 'double', 'cuckoo'], workload: 'churn', slots: '2^16' },
  ],
});
