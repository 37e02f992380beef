import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { lostTimeWatch } from '../../src/machine/thread-time.ts';
import { onLinux } from '../support/needs.js';

onLinux("a wait that the table chose is its own cost, and not the machine's", () => {
  const watch = lostTimeWatch();
  expect(watch(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20))).toBe(0);
  expect(watch(() => spawnSync('true'))).toBe(0);
});
