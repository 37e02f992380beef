// Simulates a trace without a hash table, by tracking which keys each map holds. This finds out which cache requests miss, and gives the trace's summary.
import { at } from '../../../common/collections.ts';
import { CLEAR, DELETE, GET, ITERATE, OPERATION_BITS, SET, type Trace, type TraceSummary } from '../../source.ts';
import { KeySet } from '../key-set.ts';
import { REQUEST } from './operations.ts';

const CODE_MASK = 2 ** OPERATION_BITS - 1;
/** Up to this many possible (map, key) pairs, a pair's number is computed directly. Beyond it, only the pairs that occur are numbered. */
const MOST_DIRECT = 2 ** 25;

/** Numbers the (map, key) pairs, and returns the number of each operation's pair. */
function pairsOf({ keys, steps, maps }: Trace, distinctKeys: number): { pairs: Uint32Array; count: number } {
  if (maps === 1) return { pairs: keys, count: distinctKeys };
  const pairs = new Uint32Array(keys.length);
  if (maps * distinctKeys <= MOST_DIRECT) {
    for (let i = 0; i < keys.length; i++)
      pairs[i] = ((steps[i] as number) >>> OPERATION_BITS) * distinctKeys + (keys[i] as number);
    return { pairs, count: maps * distinctKeys };
  }
  const [seen, pair] = [new KeySet(), new Uint32Array(2)];
  let numbered = 0;
  for (let i = 0; i < keys.length; i++) {
    pair[0] = keys[i] as number;
    pair[1] = (steps[i] as number) >>> OPERATION_BITS;
    seen.offer(pair, 2);
    if (i % 1024 === 0 || i === keys.length - 1)
      seen.settle((number) => {
        pairs[numbered++] = number;
      });
  }
  return { pairs, count: seen.count };
}

/** Expands each cache request in `read` into a get, followed by a set if the get misses. Returns that trace and its summary. */
export function followTrace(
  read: Trace,
  distinctKeys: number,
  requests: number,
): { trace: Trace; summary: TraceSummary } {
  const { maps, preload } = read;
  const { pairs, count } = pairsOf(read, distinctKeys);
  // A key is in its map if its entry in `held` equals the map's generation. A clear empties the map by advancing the generation.
  const held = new Uint32Array(count);
  const generations = new Uint32Array(maps).fill(1);
  const sizes = new Uint32Array(maps);
  const counts = new Uint32Array(CODE_MASK + 1);
  const room = read.steps.length + requests;
  const { keys, steps } = requests > 0 ? { keys: new Uint32Array(room), steps: new Uint32Array(room) } : read;
  let length = 0;
  let hits = 0;
  let live = 0;
  let mostLive = 0;
  for (let i = 0; i < pairs.length; i++) {
    const key = read.keys[i] as number;
    const pair = pairs[i] as number;
    const map = (read.steps[i] as number) >>> OPERATION_BITS;
    let code = (read.steps[i] as number) & CODE_MASK;
    const present = held[pair] === generations[map] ? 1 : 0;
    if (code === REQUEST) {
      if (!present) {
        keys[length] = key;
        steps[length++] = (map << OPERATION_BITS) | GET;
        counts[GET] = (counts[GET] as number) + 1;
      }
      code = present ? GET : SET;
    }
    keys[length] = key;
    steps[length++] = (map << OPERATION_BITS) | code;
    counts[code] = (counts[code] as number) + 1;
    let growth = 0;
    if (code === GET) hits += present;
    else if (code === CLEAR) {
      growth = -(sizes[map] as number);
      generations[map] = (generations[map] as number) + 1;
    } else if (code !== ITERATE) {
      growth = (code === SET ? 1 : 0) - present;
      held[pair] = code === SET ? (generations[map] as number) : 0;
    }
    sizes[map] = (sizes[map] as number) + growth;
    live += growth;
    if (live > mostLive) mostLive = live;
  }
  return {
    trace: { keys: keys.subarray(0, length), steps: steps.subarray(0, length), maps, preload },
    summary: {
      operations: length,
      gets: at(counts, GET),
      sets: at(counts, SET),
      deletes: at(counts, DELETE),
      clears: at(counts, CLEAR),
      iterations: at(counts, ITERATE),
      firsts: 0,
      reserves: 0,
      ...{ hits, mostLive, distinctKeys, maps, preload },
    },
  };
}
