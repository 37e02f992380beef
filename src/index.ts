export {
  type Config,
  defineConfig,
  defineSuite,
  defineTable,
  type Grid,
  type Suite,
} from './config/config.ts';
export type { KeyType } from './keys/key-type.ts';
export type { BulkTable } from './library/bulk-table.ts';
export { findAll } from './library/find-all.ts';
export { logMap } from './library/log-map.ts';
export { run } from './library/run.ts';
export { createTable, type Table, type TableOptions } from './library/table.ts';
export type { CaseResult, Result } from './results/schema.ts';
export type { MapLike, TableDefinition, TableRequest } from './tables/javascript/definition.ts';
export { probe } from './tables/javascript/probe.ts';
