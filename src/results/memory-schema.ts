// What the gate finds out about a table's memory, besides the bytes of each case.
import { z } from 'zod';

/** The table, built as in its case, and weighed at each of these sizes. */
const sweep = z.looseObject({ entries: z.array(z.number()), bytes: z.array(z.number()) });

/** Over these operations of its workload, the table's memory grew steadily by `bytes`. That is 0 if it has a bound. */
const leak = z.looseObject({ operations: z.number(), bytes: z.number() });

export const memoryFields = { sweep: sweep.optional(), leak: leak.optional() };

export type Sweep = z.output<typeof sweep>;
export type Leak = z.output<typeof leak>;

export interface MemoryFigures {
  sweep?: Sweep;
  leak?: Leak;
}
