// A hash family without a table.
import type { KeyType } from '../keys/key-type.ts';
import type { KeyBlock } from '../keys/source.ts';
import type { Workspace } from '../shared-memory.ts';
import { hashNamed } from './hashes.ts';
import { forFamily, instantiate } from './wasm/instantiate.ts';

/** FUNCTION_BYTES of src/tables/kernels/hashes/hasher.ts. */
const PARAMETER_WORDS = 2048;

interface HashKernel {
  open(start: number): void;
  setIndependence(count: number): void;
  draw(seed: number): void;
  hashAll(keys: number, count: number, hashes: number): void;
}

export interface Family {
  draw(seed: number): void;
  /** The function's random words, as its file in src/tables/kernels/hashes/ lays them out. Writing them chooses a function. */
  parameters: Uint32Array;
  /** Gives a way to hash these keys with the current function. It returns the same array each time. */
  on(keys: KeyBlock): () => Uint32Array;
}

export function openFamily(hash: string, keyType: KeyType, workspace: Workspace): Family {
  const { family, independence } = hashNamed(hash);
  const kernel = forFamily<HashKernel>(instantiate<object>(`hashes.${keyType}`, workspace.memory), family.kernel);
  const start = workspace.reserve(4 * PARAMETER_WORDS);
  kernel.open(start);
  kernel.setIndependence(independence);
  return {
    draw: kernel.draw,
    parameters: workspace.words(start, PARAMETER_WORDS),
    on({ address, count }) {
      const out = workspace.reserve(4 * count);
      const hashes = workspace.words(out, count);
      return () => {
        kernel.hashAll(address, count, out);
        return hashes;
      };
    },
  };
}
