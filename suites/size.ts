import { defineSuite } from '../src/config/config.ts';

const powers = (from: number, to: number, step: number): number[] =>
  Array.from({ length: (to - from) / step + 1 }, (_, index) => 2 ** (from + index * step));

const GRIDS = {
  smoke: { workload: ['hit', 'chain'], slots: powers(10, 18, 4) },
  // Building the largest tables takes most of a quick run, so only hit goes to 64 MiB.
  quick: [
    { workload: 'hit', slots: [...powers(10, 20, 2), 2 ** 23] },
    { workload: 'chain', slots: powers(10, 22, 2) },
  ],
  full: [
    { workload: 'hit', slots: [...powers(10, 22, 1), 2 ** 24] },
    { workload: ['chain', 'miss'], slots: powers(10, 24, 2) },
  ],
};

export default defineSuite({
  name: 'size',
  question: 'How does time grow as a table outgrows each cache?',
  reading:
    'Lower is faster; the bands are the measured caches. In hit, lookups overlap; in chain each waits for the last, so it meets the dashed floor of one memory access.',
  chart: 'slots',
  cases: (profile) => GRIDS[profile],
});
