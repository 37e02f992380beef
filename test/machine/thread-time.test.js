import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { lostTimeWatch } from '../../src/machine/thread-time.ts';
import { onLinux } from '../support/needs.js';

onLinux("a wait that the table chose is its own cost, and not the machine's", () => {
  const watch = lostTimeWatch();
  expect(watch(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20))).toBe(0);
  expect(watch(() => spawnSync('true'))).toBe(0);
});

/** Clocks on which each reading takes a microsecond, and whose thread time moves in steps of `tickNs`. */
function scriptedClocks(tickNs) {
  const time = { wall: 0, lost: 0 };
  const clocks = {
    wall() {
      time.wall += 1000;
      return time.wall;
    },
    running: () => tickNs * Math.floor((time.wall - time.lost) / tickNs),
    sleeps: () => 0,
  };
  return { time, clocks };
}

test.each([1e6, 4e6, 10e6])("a thread's clock that moves by ticks of %i ns is not used", (tickNs) => {
  expect(lostTimeWatch(scriptedClocks(tickNs).clocks)).toBe("a thread's clock moves only by ticks here");
});

test('a fine clock shows the time that was lost', () => {
  const { time, clocks } = scriptedClocks(1);
  const lost = lostTimeWatch(clocks)(() => {
    time.wall += 5e6;
    time.lost += 3e6;
  });
  expect(lost / 3e6).toBeCloseTo(1);
});
