import { defineSuite } from '../src/config/config.ts';

export default defineSuite({
  name: 'patterns',
  question: 'Do regular keys upset a hash?',
  reading: 'A panel a key pattern, for one draw of each hash. The hashes suite shows how much draws differ.',
  chart: 'bars',
  cases: (profile) => ({
    keys: ['uniform', 'dense', 'strided', 'grid'],
    hash: profile === 'smoke' ? 'mix' : ['mix', 'multiply-shift', 'tabulation'],
    workload: profile === 'full' ? ['hit', 'miss'] : 'hit',
  }),
});
