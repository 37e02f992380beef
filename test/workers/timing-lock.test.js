import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { range } from '../../src/common/collections.ts';
import { scratch } from '../support/command.js';
import { importing } from '../support/importing.js';

test('nothing overlaps a timing alone, and shared work that gives way lets it in', async () => {
  const { TimingLock } = await import('../../workers/protocol/timing-lock.ts');
  const path = scratch().write(
    'worker.mjs',
    `import { workerData } from 'node:worker_threads';
    const { TimingLock } = ${importing('workers/protocol/timing-lock.ts')};
    const lock = new TimingLock(workerData.lock);
    const { cells } = workerData;
    const visit = (timing) => () => {
      const others = Atomics.add(cells, 0, timing ? 100 : 1);
      Atomics.wait(cells, 3, 0, 0.2);
      Atomics.add(cells, others >= (timing ? 1 : 100) ? 1 : 2, 1);
      Atomics.sub(cells, 0, timing ? 100 : 1);
    };
    lock.leave();
    for (let i = 0; i < 100; i++) { await lock.shared(() => { visit(false)(); if (lock.isInTheWay) lock.giveWay(); visit(false)(); }); await lock.exclusive(visit(true)); }`,
  );
  const workerData = { lock: TimingLock.buffer(4), cells: new Int32Array(new SharedArrayBuffer(16)) };
  await Promise.all(range(4).map(() => once(new Worker(path, { workerData }), 'exit')));
  expect([...workerData.cells]).toEqual([0, 0, 1200, 0]);
});
