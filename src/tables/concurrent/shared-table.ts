// A concurrent kernel as a `TableInstance`: each call is split between the threads of a team.
import { range, sumOf } from '../../common/collections.ts';
import { type KeyType, keyBytes } from '../../keys/key-type.ts';
import { addressOfKey } from '../../keys/source.ts';
import type { Workspace } from '../../shared-memory.ts';
import { hashNamed } from '../hashes.ts';
import type { KeyRun, TableInstance } from '../instance.ts';
import { hashSeed, REGION_OVERHEAD, sharedModuleName } from '../wasm/kernel.ts';
import type { Assignment, ExportCall } from './protocol.ts';
import type { ThreadTeam } from './team.ts';

/** The locks of src/tables/kernels/shared-tables/slots.ts, which only cuckoo uses. */
const LOCK_BYTES = 32768;

export interface SharedChoice {
  table: string;
  hash: string;
  keyType: KeyType;
  slots: number;
  /** The path of an earlier build of the kernel, to use instead of the current one. */
  module?: string;
}

/**
 * Reserves memory for a shared table. `plain` and `hashed` build assignments that call its exports. Use `hashed`
 * for the exports of src/tables/kernels/shared-tables/loops.ts, which exist once for each hash family.
 */
export function sharedRegion(
  choice: SharedChoice,
  workspace: Workspace,
): { start: number; plain(call: ExportCall): Assignment; hashed(call: ExportCall): Assignment } {
  const { family, independence } = hashNamed(choice.hash);
  const start = workspace.reserve(REGION_OVERHEAD + choice.slots * 2 * keyBytes(choice.keyType));
  const untimed: ExportCall[] = [
    ['attach', start, choice.slots],
    ['setIndependence', independence],
  ];
  const plain = (timed: ExportCall): Assignment => ({
    module: choice.module ?? sharedModuleName(choice.table, choice.keyType),
    untimed,
    timed,
  });
  return { start, plain, hashed: ([name, ...values]) => plain([`${family.kernel}_${name}`, ...values]) };
}

export function sharedInstance(
  choice: SharedChoice & { threads: number; seed: number },
  workspace: Workspace,
  team: ThreadTeam,
): TableInstance {
  const { threads, slots, keyType } = choice;
  const { plain, hashed } = sharedRegion(choice, workspace);
  const alone = (assignment: Assignment): number => sumOf(team.run([assignment]).values, Number);
  let calls = 0;
  let lastNs = 0;
  let size: number | undefined;

  /**
   * Splits the keys between the threads in multiples of ten, since `update` works on ten keys at a time. Each
   * call rotates the parts by one thread, so that no core's branch predictor learns its part.
   */
  function together(name: string, keys: KeyRun, extra: (offset: number) => number = () => 0): number {
    const edge = (part: number): number =>
      part === threads ? keys.count : 10 * Math.floor((keys.count * part) / threads / 10);
    const parts = range(threads).map((thread) => (thread + calls) % threads);
    const { values, ns } = team.run(
      parts.map((part) =>
        hashed([
          name,
          addressOfKey(keys.block, keys.from + edge(part), keyType),
          edge(part + 1) - edge(part),
          extra(edge(part)),
        ]),
      ),
    );
    calls++;
    lastNs = ns;
    if (name === 'insert' || name === 'deleteKeys') size = undefined;
    return sumOf(values, Number);
  }

  const unsupported = (): never => {
    throw new Error('a shared table cannot do this workload');
  };
  return {
    reset() {
      alone(hashed(['reset', hashSeed(choice.seed)]));
      size = undefined;
    },
    insert: (keys, firstValue) => together('insert', keys, (offset) => firstValue + offset),
    find: (keys) => together('find', keys),
    chain: (keys) => together('chain', keys),
    deleteKeys: (keys) => together('deleteKeys', keys),
    update: (keys, reads) => together('update', keys, () => reads),
    churn: unsupported,
    mixed: unsupported,
    increment: unsupported,
    toggle: unsupported,
    iterate: () => alone(plain(['iterate'])),
    // All writers would contend for the cache line of a shared counter, so the size is found by scanning the slots after a change.
    size: () => (size ??= alone(plain(['size']))),
    lastCallNs: () => lastNs,
    footprint: () => ({
      bytes: slots * 2 * keyBytes(keyType) + (choice.table === 'cuckoo' ? LOCK_BYTES : 0),
      peakBytes: null,
      slots,
      draws: null,
    }),
  };
}
