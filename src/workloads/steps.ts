// Operations that each name their table, as traces and several maps need them.

import type { KeyBlock } from '../keys/source.ts';
import type { KeyRun, TableInstance } from '../tables/instance.ts';
import { Unsupported } from '../tables/instance.ts';
import { layOut, type WorkloadInput } from './workload.ts';

export interface Steps {
  /** Takes `count` steps from this one. A set stores the step's place, less `origin`. */
  replay(table: TableInstance, from: number, count: number, origin?: number): number;
  keys: KeyRun;
}

const NO_REPLAY =
  'its library has no hb_replay, which several maps, clear, iterate and --preload need; build it with this hashbench';

export function layOutSteps(input: WorkloadInput, keys: Uint32Array | KeyBlock, steps: Uint32Array): Steps {
  const block = keys instanceof Uint32Array ? layOut(input, keys) : keys;
  const address = input.workspace.reserve(4 * steps.length);
  input.workspace.words(address, steps.length).set(steps);
  return {
    keys: { block, from: 0, count: block.count },
    replay(table, from, count, origin = 0) {
      if (!table.replay) throw new Unsupported(NO_REPLAY);
      return table.replay({ block, from, count }, address + 4 * from, from - origin);
    },
  };
}

/** Returns what tells a table of these operands, after each reset. `findsFirst` says that a step is a FIRST. */
export function layOutOperands(
  { workspace }: WorkloadInput,
  operands: Uint32Array,
  findsFirst: boolean,
): (table: TableInstance) => void {
  const address = workspace.reserve(4 * operands.length);
  workspace.words(address, operands.length).set(operands);
  return (table) => {
    if (!table.useOperands)
      throw new Unsupported('this build of it has no first and no reserve; build it with this hashbench');
    if (!table.useOperands(address) && findsFirst)
      throw new Unsupported('it cannot find its first entry, which takes an iterator, begin(), or in C table_first');
  };
}

export function resetMaps(table: TableInstance, count: number, slots: number, entries: number): void {
  if (count === 1) table.reset(slots, entries);
  else if (table.resetMaps) table.resetMaps(count, slots, entries);
  else throw new Unsupported(NO_REPLAY);
}
