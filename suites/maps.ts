import { defineSuite } from '../src/config/config.ts';

export default defineSuite({
  name: 'maps',
  question: 'Which table for many small maps?',
  reading: 'Each operation goes to a random map. In grow, the time includes making and destroying the maps.',
  chart: 'maps',
  cases: (profile) => {
    const table = [
      'linear',
      'quadratic',
      'double',
      'cuckoo',
      'tuned',
      ...(profile === 'full' ? ['boost', 'tsl-robin', 'std'] : []),
    ];
    if (profile === 'full')
      return [
        { table, workload: 'hit', entries: [8, 100], maps: [1, 64, 1024, 16384] },
        { table, workload: 'grow', entries: 8, maps: [64, 1024, 16384] },
      ];
    return [
      { table, workload: 'hit', entries: 8, maps: profile === 'smoke' ? [1, 64] : [1, 32768] },
      { table, workload: 'grow', entries: 8, maps: 1024 },
    ];
  },
});
