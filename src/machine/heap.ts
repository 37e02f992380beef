import { libc } from './libc.ts';

/** This many adjacent blocks in a row show that the holes are filled, and malloc is handing out fresh memory. */
const IN_A_ROW = 256;
const MAX_BLOCKS = 200_000;

/** Fills the small holes that Node has left in malloc's heap. Otherwise a native table's nodes would be scattered over them, unlike in a standalone program. */
export function fillHeapHoles(): void {
  const calls = libc();
  if (typeof calls === 'string') return;
  let inRow = 0;
  let last = 0;
  for (let blocks = 0; inRow < IN_A_ROW && blocks < MAX_BLOCKS; blocks++) {
    const block = Number(calls.malloc(16));
    inRow = block > last && block - last <= 32 ? inRow + 1 : 0;
    last = block;
  }
}
