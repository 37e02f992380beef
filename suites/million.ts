import { defineSuite } from '../src/config/config.ts';

export default defineSuite({
  name: 'million',
  question: 'Which table for a million keys?',
  reading: 'The four textbook schemes, and tuned, which is built for speed and sizes itself.',
  chart: 'bars',
  cases: {
    table: ['linear', 'quadratic', 'double', 'cuckoo', 'tuned'],
    workload: ['hit', 'miss', 'insert', 'churn'],
    slots: '2^21',
    load: 0.48,
  },
});
