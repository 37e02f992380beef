import { z } from 'zod';

const maybeNumber = z.number().nullable().default(null);
const maybeText = z.string().nullable().default(null);

const cache = z.looseObject({
  level: z.number(),
  /** The size of one instance of the cache, from the first source in `reported` that has it. */
  reportedBytes: maybeNumber,
  reported: z.record(z.string(), z.number().nullable()).default({}),
  /** Null for a level that the curve does not show, and for one that outlasts the curve, which has a latency. */
  measuredBytes: maybeNumber,
  /** Each measurement of the last level in a run. It is shared, so what is left of it moves with the neighbours. */
  measurements: z.array(z.number()).optional(),
  latencyNs: maybeNumber,
});

const curve = z.array(z.looseObject({ bytes: z.number().positive(), ns: z.number().positive() }));

export const machineSchema = z.looseObject({
  cpu: maybeText,
  /** The processor's own numbering, which tells generations apart where a virtual machine hides the name. */
  cpuModel: maybeText,
  host: maybeText,
  /** --label: what reports call this machine, in place of `host`. It is kept under --anonymous. */
  label: z.string().optional(),
  architecture: maybeText,
  physicalCores: maybeNumber,
  logicalCores: maybeNumber,
  /** Logical CPUs that the process was allowed. */
  usableCores: maybeNumber,
  memoryBytes: maybeNumber,
  os: maybeText,
  governor: maybeText,
  virtual: z.boolean().nullable().default(null),
  node: maybeText,
  v8: maybeText,
  lineBytes: maybeNumber,
  pageBytes: maybeNumber,
  /** What the counter `lastLevelMisses` counts here. Without this it is perf's generic event, which is L2 on AMD and L1 on Arm. */
  lastLevelEvent: maybeText,
  caches: z.array(cache).default([]),
  /** The time of a dependent load, against the size of the working set. */
  latency: curve.default([]),
  memoryLatencyNs: maybeNumber,
  /** What a mispredicted branch costs. */
  mispredictNs: maybeNumber,
  /** What finding a small page adds to a load, against the memory that the loads range over; and where that begins. */
  tlb: z.array(z.looseObject({ bytes: z.number().positive(), ns: z.number() })).default([]),
  tlbReachBytes: maybeNumber,
  /** The time of a load from memory, against the number of independent chases. */
  parallelism: z.array(z.looseObject({ chases: z.number(), ns: z.number() })).default([]),
  bandwidth: z.array(z.looseObject({ bytes: z.number(), gigabytesPerSecond: z.number() })).default([]),
  pages: z
    .looseObject({ bytes: z.number(), smallNs: z.number(), hugeNs: z.number(), hugePageShare: z.number() })
    .nullable()
    .default(null),
  coreToCore: z.array(z.looseObject({ from: z.number(), to: z.number(), ns: z.number() })).default([]),
  /** How many times as long a loop takes on this many cores at once as on one alone. It is near 1 where they are really separate. */
  coreSlowdown: z.looseObject({ cores: z.number(), ratio: z.number() }).optional(),
});

export type Machine = z.output<typeof machineSchema>;
export type Cache = z.output<typeof cache>;
export type Curve = z.output<typeof curve>;
