import { defineSuite } from '../src/config/config.ts';

export default defineSuite({
  name: 'patterns',
  question: 'Do regular keys upset a hash?',
  reading:
    'A panel a key pattern, and a colour a hash. Each round draws the hash anew, so a long interval is a hash that depends on luck.',
  chart: 'bars',
  cases: (profile) => ({
    keys: ['uniform', 'dense', 'strided', 'grid', ...(profile === 'full' ? ['high-bits'] : [])],
    hash: profile === 'smoke' ? 'mix' : ['mix', 'multiply-shift', 'tabulation'],
    workload: profile === 'full' ? ['hit', 'miss'] : 'hit',
  }),
});
