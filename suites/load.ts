import { defineSuite } from '../src/config/config.ts';

export default defineSuite({
  name: 'load',
  question: 'What does a fuller table cost?',
  reading:
    "Beside each chart of time are the probes, where dashed lines are the textbook's. Cuckoo hashing stops at load 0.5.",
  chart: 'load',
  studies: ['clustering'],
  cases: (profile) => ({
    workload: ['hit', 'miss'],
    slots: { smoke: '2^14', quick: '2^18', full: ['2^16', '2^20'] }[profile],
    load: profile === 'smoke' ? [0.25, 0.45, 0.75, 0.9] : [0.25, 0.45, 0.6, 0.75, 0.85, 0.9, 0.95],
  }),
});
