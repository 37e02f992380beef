import { defineSuite } from '../src/config/config.ts';

export default defineSuite({
  name: 'patterns',
  question: 'Do regular keys upset a hash?',
  reading:
    'Each panel is a key pattern, and each colour a hash. A bar is the median. Every round seeds the hash anew, so dots far beyond their bar show a hash that depends on luck.',
  chart: 'bars',
  cases: (profile) => ({
    keys: ['uniform', 'dense', 'strided', 'grid', ...(profile === 'full' ? ['high-bits'] : [])],
    hash: profile === 'smoke' ? 'mix' : ['mix', 'multiply-shift', 'tabulation'],
    workload: profile === 'full' ? ['hit', 'miss'] : 'hit',
  }),
});
