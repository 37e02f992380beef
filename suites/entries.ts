import { defineSuite } from '../src/config/config.ts';

/** This many counts an octave, and the two on each side of where `tuned` and `boost` double. */
function counts(from: number, to: number, anOctave: number): number[] {
  const even = Array.from({ length: (to - from) * anOctave + 1 }, (_, step) =>
    Math.round(2 ** (from + step / anOctave)),
  );
  const cliffs = Array.from({ length: to - from }, (_, octave) => (13.125 / 8) * 2 ** (from + octave));
  return [...even, ...cliffs.flatMap((count) => [count - 1, count + 1])].sort((left, right) => left - right);
}

export default defineSuite({
  name: 'entries',
  question: 'What happens between the powers of two?',
  reading:
    'A table that sizes itself fills up and then doubles. The points include the counts on each side of where tuned and boost do so.',
  chart: 'entries',
  cases: (profile) => ({
    table: ['tuned', 'boost', 'absl', 'std'],
    workload: ['hit', 'miss', 'copy'],
    entries: { smoke: counts(10, 11, 2), quick: counts(13, 15, 6), full: counts(14, 17, 6) }[profile],
  }),
});
