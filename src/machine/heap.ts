import { libc } from './libc.ts';

/** Blocks in a row that show malloc to be cutting up open ground. */
const IN_A_ROW = 256;
const MOST_BLOCKS = 200_000;

/** Fills the small holes that Node has left in malloc's heap. A table's nodes would be scattered over them, as in no program of its own. */
export function fillHeapHoles(): void {
  const calls = libc();
  if (typeof calls === 'string') return;
  for (let [blocks, inRow, last] = [0, 0, 0]; inRow < IN_A_ROW && blocks < MOST_BLOCKS; blocks++) {
    const block = Number(calls.malloc(16));
    inRow = block > last && block - last <= 32 ? inRow + 1 : 0;
    last = block;
  }
}
