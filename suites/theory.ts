import { defineSuite } from '../src/config/config.ts';

export default defineSuite({
  name: 'theory',
  question: 'Do the theorems hold on the real code?',
  reading:
    'A check holds when its measurement is within the stated tolerance of the prediction or bound. An error of 0 marks an exact count.',
  studies: ['theorems'],
});
