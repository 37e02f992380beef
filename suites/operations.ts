import { defineSuite } from '../src/config/config.ts';

export default defineSuite({
  name: 'operations',
  question: 'Which table suits which work?',
  reading: 'Each panel is a workload, and beside each bar is its ratio to the fastest.',
  chart: 'bars',
  cases: (profile) => [
    {
      workload: [
        'hit',
        'miss',
        'chain',
        'zipf',
        'insert',
        'grow',
        'delete',
        'churn',
        'iterate',
        'mixed',
        ...(profile === 'smoke' ? [] : ['hit-or-miss', 'aged', 'copy']),
        ...(profile === 'full' ? ['delete-miss', 'replace', 'clear', 'iterate-sparse'] : []),
      ],
      ...(profile === 'full' && { keyType: ['u32', 'u64', 'string'] }),
    },
    // The advice needs these of the table that is built for speed, and of cuckoo hashing's other form.
    ...(profile === 'smoke'
      ? []
      : [
          { table: ['tuned', 'cuckoo-branchless'], workload: ['hit', 'miss', 'insert', 'churn', 'aged'] },
          { table: 'cuckoo-branchless', workload: ['hit-or-miss', 'delete'] },
        ]),
  ],
});
