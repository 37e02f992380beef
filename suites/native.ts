import { defineSuite, type Grid } from '../src/config/config.ts';

const twins = (names: string[]): string[] => names.flatMap((name) => [name, `c-${name}`]);

export default defineSuite({
  name: 'native',
  question: 'How close is WebAssembly to C and C++?',
  reading: "Each point is a kernel's time over its peer's, from samples taken in turn. Below 1, the kernel is faster.",
  chart: 'ratio',
  cases: (profile): Grid[] => {
    const slots = { smoke: ['2^12'], quick: ['2^12', '2^16', '2^20'], full: ['2^12', '2^16', '2^20', '2^24'] }[profile];
    const lookups = ['hit', 'miss'];
    const peers: Grid = {
      table: ['tuned', 'boost'],
      keyType: profile === 'smoke' ? 'u32' : ['u32', 'u64'],
      workload: [...lookups, 'insert', 'delete', 'churn'],
    };
    return [
      // Entries at a power of two, and then midway between two.
      { ...peers, slots, load: 0.5 },
      { ...peers, slots: profile === 'full' ? slots.with(-1, '2^23') : slots, load: 0.75 },
      { ...peers, workload: 'chain', slots, load: 0.5 },
      { ...peers, table: ['absl', 'std', 'js-map'], workload: lookups, slots: slots.slice(0, 3), load: 0.5 },
      { table: twins(['linear', 'quadratic', 'double']), keyType: 'u32', workload: lookups, slots, load: [0.5, 0.85] },
      { table: twins(['cuckoo']), keyType: 'u32', workload: lookups, slots, load: 0.45 },
    ];
  },
});
