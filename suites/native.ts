import { defineSuite, type Grid } from '../src/config/config.ts';

const twins = (names: string[]): string[] => names.flatMap((name) => [name, `c-${name}`]);

export default defineSuite({
  name: 'native',
  question: 'How close is WebAssembly to C and C++?',
  reading:
    "Each point is a table's time over another's, from samples taken in turn. tuned, c-tuned and absl-batched take their keys in batches, and the other peers one at a time.",
  chart: 'ratio',
  cases: (profile): Grid[] => {
    const slots = { smoke: ['2^12'], quick: ['2^12', '2^16', '2^20'], full: ['2^12', '2^16', '2^20', '2^24'] }[profile];
    const inCaches = slots.slice(0, 3);
    const lookups = ['hit', 'miss'];
    const peers: Grid = {
      table: ['tuned', 'c-tuned', 'boost'],
      keyType: profile === 'smoke' ? 'u32' : ['u32', 'u64'],
      workload: [...lookups, 'hit-or-miss', 'insert', 'delete', 'churn'],
    };
    return [
      // Entries at a power of two, and then midway between two.
      { ...peers, slots, load: 0.5 },
      { ...peers, slots: profile === 'full' ? slots.with(-1, '2^23') : slots, load: 0.75 },
      { ...peers, workload: ['grow', 'mixed', 'zipf', 'iterate'], slots: inCaches, load: 0.5 },
      { ...peers, workload: 'chain', slots, load: 0.5 },
      {
        ...peers,
        table: ['absl', 'absl-batched', 'rust', 'std', 'js-map'],
        workload: lookups,
        slots: inCaches,
        load: 0.5,
      },
      { table: twins(['linear', 'quadratic', 'double']), keyType: 'u32', workload: lookups, slots, load: [0.5, 0.85] },
      { table: twins(['cuckoo', 'cuckoo-branchless']), keyType: 'u32', workload: lookups, slots, load: 0.45 },
    ];
  },
});
