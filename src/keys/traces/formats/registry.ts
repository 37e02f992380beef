import { cacheLib } from './cachelib.ts';
import type { TraceFormat } from './format.ts';
import { libCacheSim, oracleGeneral } from './libcachesim.ts';
import { logger } from './logger.ts';
import { memcached } from './memcached.ts';
import { redis } from './redis.ts';
import { spaced } from './tables.ts';
import { twitter } from './twitter.ts';
import { ycsb } from './ycsb.ts';

/** The first format that matches is used. A file that matches none is read as delimited text, such as CSV. */
export const TRACE_FORMATS: readonly TraceFormat[] = [
  logger,
  redis,
  memcached,
  ycsb,
  cacheLib,
  twitter,
  libCacheSim,
  oracleGeneral,
  spaced,
];
