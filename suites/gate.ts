import { defineSuite } from '../src/config/config.ts';

export default defineSuite({
  name: 'gate',
  question: 'Has a table changed speed?',
  reading:
    "Cases that fit in a core's own caches, where a shared machine is steadiest. `hashbench ab` runs these by default.",
  chart: 'bars',
  cases: [
    { workload: ['hit', 'miss', 'insert', 'delete', 'churn'], slots: ['2^10', '2^14'] },
    { workload: ['grow', 'clone'], slots: '2^14' },
  ],
});
