import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The tests of one run share a cache, so that a table is compiled once. It is never the user's. */
export default function setUp() {
  const folder = mkdtempSync(join(tmpdir(), 'hashbench-tests-'));
  Object.assign(process.env, { TEST_RUN_FOLDER: folder, XDG_CACHE_HOME: join(folder, 'cache') });
  return () => rmSync(folder, { recursive: true, force: true });
}
