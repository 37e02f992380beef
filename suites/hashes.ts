import { defineSuite } from '../src/config/config.ts';

export default defineSuite({
  name: 'hashes',
  question: 'What does each hash family cost, and how bad can an unlucky seed be?',
  reading:
    'Each line runs from the median seed to the worst. A long one is a family that is usually fine and sometimes terrible.',
  studies: ['hash-costs', 'hash-spreads', 'search'],
});
