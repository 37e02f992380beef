import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const TOOLS = 'test/**/*.tools.test.js';

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: 'node', include: ['test/**/*.test.js'], exclude: [TOOLS] } },
      { extends: true, test: { name: 'tools', include: [TOOLS] } },
    ],
    globalSetup: './test/support/run-folder.js',
    maxWorkers: Math.min(availableParallelism(), 8),
    // A worker loads the source once for all its files, so a test must undo what it does to the process.
    isolate: false,
    // No test depends on the machine's speed; this only ends one that hangs.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    reporters: ['default', './test/support/totals.js'],
  },
});
