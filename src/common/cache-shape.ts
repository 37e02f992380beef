export interface CacheShape {
  bytes: number;
  ways: number;
  lineBytes: number;
}

/** L1, L2 and the last level. */
export type CacheShapes = readonly [CacheShape, CacheShape, CacheShape];
