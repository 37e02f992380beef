import { at, groupBy } from '../../common/collections.ts';
import { measureNanoseconds } from '../../common/node/clock.ts';
import { KEY_TYPES } from '../../keys/key-type.ts';
import { patternSource } from '../../keys/patterns.ts';
import { writeKeys } from '../../keys/source.ts';
import type { StudyRows } from '../../results/study-schema.ts';
import { openFamily } from '../../tables/family.ts';
import { HASH_NAMES, whyHashUnsupported } from '../../tables/hashes.ts';
import { SMALLEST_SLOTS, type TableInstance } from '../../tables/instance.ts';
import { numbered } from '../workload.ts';
import type { StudyContext } from './study.ts';
import { inTurns } from './turns.ts';

const KEYS = 2 ** 16;

interface Hashing {
  hash: string;
  keyType: string;
  /** Hashes KEYS keys. */
  hashAll(): unknown;
}

function families({ workspace, seed }: StudyContext): Hashing[] {
  return KEY_TYPES.flatMap((keyType) => {
    const keys = writeKeys(workspace, patternSource('uniform', keyType, seed), numbered(KEYS));
    return [...HASH_NAMES, 'polynomial-2', 'polynomial-16']
      .filter((hash) => !whyHashUnsupported(hash, keyType))
      .map((hash) => {
        const family = openFamily(hash, keyType, workspace);
        family.draw(seed);
        return { hash, keyType, hashAll: family.on(keys) };
      });
  });
}

/** Times each hash on independent keys, which measures throughput. A single lookup waits for the hash's latency, which may be longer. */
export function hashCosts(context: StudyContext): StudyRows {
  const tables: TableInstance[] = [];
  // Each hash is timed once for a type of key, on the first keys of that type.
  const own = [...groupBy(context.subjects ?? [], ({ hash, keyType }) => `${keyType}/${hash}`).values()].map(
    ([{ hash, keyType, keys, layOut, open }]) => {
      const table = open(false, context.seed);
      const list = layOut(KEYS);
      tables.push(table);
      table.reset(SMALLEST_SLOTS, 0);
      return { hash, keyType, keys, hashAll: () => table.hashAll?.(list) };
    },
  );
  const rows: Hashing[] = own.length > 0 ? own : families(context);
  const times = inTurns(
    rows.map(
      ({ hashAll }) =>
        () =>
          measureNanoseconds(hashAll) / KEYS,
    ),
  );
  for (const table of tables) table.close?.();
  return { hashCosts: rows.map(({ hashAll: _, ...row }, index) => ({ ...row, nsPerKey: at(times, index) })) };
}
