import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    // No test depends on the machine's speed; this only ends one that hangs.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    reporters: ['default', './test/support/totals.js'],
  },
});
