// One table's entries into another, in the first one's order. Where both have the same hash, that order fills the
// growing table from one end, and probing takes quadratic time.

import { keyBytes } from '../keys/key-type.ts';
import { addressOfKey } from '../keys/source.ts';
import { keyCount, keySets, layOutSets } from './fills.ts';
import type { Workload } from './workload.ts';
import { sumOfAll, verify, WrongAnswer } from './workload.ts';

export const copy: Workload = {
  name: 'copy',
  help: "insert one table's entries, in its iteration order, into a new one that grows",
  needs: 'growth',
  starts: 'empty',
  usesValues: true,
  keys: (size) => keyCount(size) + size.entries,
  work: ({ entries }) => 6 * entries,
  prepare(input) {
    const { entries, slots, workspace } = input;
    const stored = layOutSets(input, keySets(input));
    const words = keyBytes(input.source.keyType) / 4;
    const address = workspace.reserve(4 * words * entries);
    const ordered = { block: { address, count: entries }, from: 0, count: entries };
    return {
      operations: entries,
      sizeAfter: entries,
      beforeBatch(table, batch) {
        const source = stored(batch);
        table.renumber?.(0);
        table.reset(slots, 0);
        verify('the number of new keys while filling the table', table.insert(source, 0), entries);
        verify('the number of entries that the table lists', table.listValues?.(address) ?? Number.NaN, entries);
        const from = addressOfKey(source.block, source.from, input.source.keyType);
        const list = workspace.words(address, words * entries);
        const keys = workspace.words(from, words * entries);
        // A value is its key's place. From the end, since a key may be wider than the value that it overwrites.
        for (let i = entries - 1; i >= 0; i--) {
          const place = list[i] as number;
          if (place >= entries)
            throw new WrongAnswer(`wrong answer: the table lists the value ${place}, which it was never given`);
          for (let word = 0; word < words; word++) list[words * i + word] = keys[words * place + word] as number;
        }
        table.onReorder?.(ordered.block, from);
        // Otherwise the new table would get the pages that the first has just paid for.
        if (input.freshMemory) table.release?.();
        table.renumber?.(1);
        table.reset(slots, 0);
      },
      run: (table) => table.insert(ordered, 0),
      expected: () => entries,
      // By now another table of the group may have put its own order in the list. A sum over all the keys needs none.
      audit: (table, batch) =>
        verify('the checksum of the stored values', table.find(stored(batch)), sumOfAll(entries)),
    };
  },
};
