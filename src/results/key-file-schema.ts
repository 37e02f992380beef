// What a result says of a key file or a trace. It never holds the keys.
import { z } from 'zod';

/** Work of a program that its replay lacks, and how often the program did it. */
export const leftOut = z.looseObject({ what: z.string(), count: z.number() });
export type LeftOut = z.infer<typeof leftOut>;

/** How many values of one size a program stored. */
const valueSize = z.looseObject({ bytes: z.number(), count: z.number() });
export type ValueSize = z.infer<typeof valueSize>;

export const keyFile = z.looseObject({
  name: z.string(),
  /** The flags that read it this way. */
  arguments: z.array(z.string()),
  /** SHA-256 of the file, and of its distinct keys in order, which no encoding or layout changes. */
  digest: z.string(),
  keysDigest: z.string(),
  keyType: z.string(),
  keys: z.number(),
  duplicates: z.number(),
  /** What a trace does. Its `keysDigest` covers the operations too. */
  trace: z
    .looseObject({
      operations: z.number(),
      gets: z.number(),
      sets: z.number(),
      deletes: z.number(),
      hits: z.number(),
      /** The most keys that all maps together hold at once. */
      mostLive: z.number(),
      distinctKeys: z.number().optional(),
      /** A trace that lacks these counts has only gets, sets and deletes, on one map. */
      clears: z.number().default(0),
      iterations: z.number().default(0),
      maps: z.number().default(1),
      preload: z.number().default(0),
      /** How often a map's first entry is found. Those that also remove it count among `deletes` too. */
      firsts: z.number().default(0),
      reserves: z.number().default(0),
      /** How often a map is destroyed, copied and shrunk. */
      drops: z.number().optional(),
      copies: z.number().optional(),
      shrinks: z.number().optional(),
      leftOut: z.array(leftOut).optional(),
      /** Present if the logger gave the sizes of values. */
      values: z.array(valueSize).optional(),
      /** True if its answers depend on which first entries a table removes. Tables are then checked in an untimed replay, and not in their samples. */
      dependsOnOrder: z.boolean().optional(),
      /** `javascript` or `c++`, if a logger says that it wrote the trace. */
      language: z.string().optional(),
    })
    .optional(),
  notes: z.array(z.string()).default([]),
});
