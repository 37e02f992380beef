// Constants that the build fixes for each module, so that branches on them are compiled away.

/** 1 in the build that counts probes and cache lines, 0 in the timed one. */
declare const COUNTING: i32;
/** shared-tables/probing.ts: 1 to take the step from a second function, as double hashing does. */
declare const SECOND_HASH: i32;
/** shared-tables/probing.ts: what each probe adds to the step; 1 for quadratic probing. */
declare const STEP_GROWTH: i32;
/** cuckoo.ts: 2 for an array a function, 1 for a shared array. */
declare const ARRAYS: i32;
/** cuckoo.ts: slots a bucket. */
declare const BUCKET_SLOTS: i32;
/** cuckoo.ts: 1 to read both slots of a key, and choose between them without a branch. */
declare const BRANCHLESS: i32;
/** cuckoo.ts: an insertion gives up after this many evictions times log2(slots). */
declare const EVICTIONS_PER_BIT: i32;
/** linear-hashing.ts: 1 to put off moving a split bucket's keys. */
declare const DEFERRED: i32;
/** slots.ts: 1 for values of 56 bytes, beside u64 keys. */
declare const WIDE_VALUES: i32;
/** 1 for a table that draws new hash functions from redraws.ts. */
declare const REDRAWS: i32;
