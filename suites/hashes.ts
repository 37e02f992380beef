import { defineSuite } from '../src/config/config.ts';

export default defineSuite({
  name: 'hashes',
  question: 'What does each hash family cost, and how badly can a draw go?',
  reading:
    'Each line runs from the median draw to the worst. A long one is a family that is usually fine and sometimes terrible.',
  studies: ['hash-costs', 'hash-spreads', 'search'],
});
