export type { KeyType } from './keys/key-type.ts';
export { findAll } from './library/find-all.ts';
export { run } from './library/run.ts';
export { createTable, type Table, type TableOptions } from './library/table.ts';
export {
  type Config,
  defineConfig,
  defineSuite,
  defineTable,
  type Grid,
  type MapLike,
  type Suite,
  type TableDefinition,
  type TableRequest,
} from './plan/config.ts';
export type { CaseResult, Result } from './results/schema.ts';
