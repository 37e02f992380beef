// Drives the Rabin-Karp kernel, src/tables/kernels/search.ts.
import type { Workspace } from '../../shared-memory.ts';

export interface Searched {
  positions: Uint32Array;
  falseMatches: number;
  steps: number;
}

/**
 * Copies a text and a pattern of `width`-byte symbols into the workspace, and gives a way to search with
 * one of the kernel's exports. The pattern must be neither empty nor longer than the text.
 */
export function layOutSearch(
  workspace: Workspace,
  text: Uint8Array,
  pattern: Uint8Array,
  width: number,
): (kernel: (job: number) => number, base: bigint) => Searched {
  const copy = (bytes: Uint8Array): number => {
    const address = workspace.reserve(bytes.length);
    workspace.bytes(address, bytes.length).set(bytes);
    return address;
  };
  const fields = [copy(text), text.length / width, copy(pattern), pattern.length / width];
  const positions = workspace.reserve((4 * text.length) / width);
  const job = workspace.reserve(40);
  workspace.words(job + 8, 5).set([...fields, positions]);
  return (kernel, base) => {
    workspace.longs(job, 1)[0] = base;
    const found = kernel(job);
    return {
      positions: workspace.words(positions, found).reverse(),
      falseMatches: workspace.words(job + 28, 1)[0] ?? 0,
      steps: workspace.doubles(job + 32, 1)[0] ?? 0,
    };
  };
}

/** Finds every match with Buffer.indexOf, for comparison with the kernel. */
export function indexOfAll(text: Buffer, pattern: Buffer): number[] {
  const positions: number[] = [];
  for (let at = text.indexOf(pattern); at >= 0; at = text.indexOf(pattern, at + 1)) positions.push(at);
  return positions;
}
