/** In the order of `Refusal` in src/tables/kernels/imports.ts. */
const REFUSALS = [
  ['out-of-memory', 'the table cannot grow further in the memory that it may use (at most 4 GiB); store fewer entries'],
  ['full', 'the table is full; give it more slots'],
  [
    'no-placement',
    'no draw of the hash functions can place these keys; use a stronger hash, such as mix, or a lower load',
  ],
  [
    'beyond-universe',
    'a key lies beyond the universe that a direct table can index; use dense keys, or a hashing table',
  ],
  [
    'over-budget',
    'pathological: this hash crowds these keys so badly that the probe budget ran out; use a stronger hash',
  ],
  ['abandoned', 'a thread stopped while it held a lock on the shared table'],
] as const;

export type RefusalCode = 0 | 1 | 2 | 3 | 4 | 5;

/** Thrown when a table refuses an operation. The table is left as it was before the operation. */
export class TableRefusal extends RangeError {
  readonly code: RefusalCode;
  readonly why: (typeof REFUSALS)[number][0];

  constructor(code: RefusalCode) {
    super(REFUSALS[code][1]);
    this.code = code;
    this.why = REFUSALS[code][0];
  }
}
