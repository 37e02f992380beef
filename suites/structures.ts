import { defineSuite } from '../src/config/config.ts';
import { KERNEL_TABLES } from '../src/tables/registry.ts';

const taking = (keyType: 'u32' | 'string'): string[] =>
  KERNEL_TABLES.filter((table) => table.keyTypes.includes(keyType)).map((table) => table.name);

export default defineSuite({
  name: 'structures',
  question: 'What does speed cost in memory?',
  reading: 'Points further left take fewer bytes. Dense keys let direct addressing take part.',
  chart: 'memory',
  cases: (profile) => {
    const workload = profile === 'full' ? ['hit', 'miss', 'insert'] : 'hit';
    return [
      {
        table: taking('u32'),
        keyType: 'u32',
        keys: 'dense',
        workload,
        slots: profile === 'full' ? ['2^11', '2^20'] : '2^11',
      },
      { table: taking('string'), keyType: 'string', workload, slots: '2^14' },
    ];
  },
});
