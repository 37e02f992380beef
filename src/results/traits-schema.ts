// A table's traits as a result stores them. They are apart from traits.ts so that the workers need not load zod.
import { z } from 'zod';

export const tableTraits = z.looseObject({
  /**
   * `textbook` is one of the four schemes that the product is about, and `fastest` the kernel that is built for speed.
   * `ceiling` is the fastest table in C, `twin` a kernel's copy in C, `peer` another project's table, and
   * `library` the table that hashbench offers to programs.
   */
  role: z.string(),
  twinOf: z.string().optional(),
  /** For a second form of a textbook scheme, the scheme's main table. A scheme is ranked by the best of its forms. */
  formOf: z.string().optional(),
  /** Among the peers, 0 for the strongest. */
  rank: z.number().optional(),
  /** True when its bulk loops hash and fetch many integer keys ahead. */
  batches: z.boolean().optional(),
  /** True when a miss reads a byte for each slot, and not the slots. */
  hasTags: z.boolean().optional(),
  /** True for a native table that keeps its entries in arrays, and allocates nothing for each. */
  isFlat: z.boolean().optional(),
});
