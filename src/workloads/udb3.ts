// The two tasks of udb3, Attractive Chaos's public benchmark. The right answers are its published ones.
import { openTools } from '../tables/wasm/tools.ts';
import type { Workload } from './workload.ts';

export const UDB3_KEYS = 'udb3';
export const UDB3_INPUTS = [10e6, 17e6, 80e6] as const;

type Published = Record<number, { size: number; checksum: number }>;

const PUBLISHED: Record<string, Published> = {
  'udb3-count': {
    10000000: { size: 2454382, checksum: 0x1c9a3ad },
    17000000: { size: 3904574, checksum: 0x387d8ef },
    80000000: { size: 16649205, checksum: 0x1522a082 },
  },
  'udb3-toggle': {
    10000000: { size: 1249650, checksum: 0x55d3f9 },
    17000000: { size: 2093258, checksum: 0x91ab85 },
    80000000: { size: 9227728, checksum: 0x2a8c0e8 },
  },
};

export function isUdb3(workload: string): boolean {
  return Object.hasOwn(PUBLISHED, workload);
}

export function udb3Answer(workload: string, inputs: number): Published[number] {
  const answer = PUBLISHED[workload]?.[inputs];
  if (!answer) throw new RangeError(`${workload} has no published answer at ${inputs} inputs.`);
  return answer;
}

function task(name: string, call: 'increment' | 'toggle', help: string): Workload {
  return {
    name,
    help,
    needs: 'growth',
    reinserts: true,
    starts: 'empty',
    usesValues: call === 'increment' || undefined,
    keys: ({ inputs }) => inputs ?? 0,
    work: ({ inputs }) => 3 * (inputs ?? 0),
    prepare({ workspace, slots, inputs }) {
      const count = inputs ?? 0;
      const { size, checksum } = udb3Answer(name, count);
      const block = { address: workspace.reserve(4 * count), count };
      openTools(workspace.memory).writeUdb3Keys(block.address, count);
      return {
        operations: count,
        sizeAfter: size,
        once: true,
        beforeBatch: (table) => table.reset(slots, 0),
        run: (table) => table[call]({ block, from: 0, count }),
        expected: () => checksum,
      };
    },
  };
}

export const udb3Count = task(
  'udb3-count',
  'increment',
  'udb3: count each of --inputs u32 keys, in a table grown from empty',
);
export const udb3Toggle = task('udb3-toggle', 'toggle', 'udb3: delete each key if present, else insert it');
