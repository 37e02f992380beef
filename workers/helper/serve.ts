// Runs in a helper thread: carries out one assignment after another, by the steps of protocol.ts.

import { receiveMessageOnPort } from 'node:worker_threads';
import { pin } from '../../src/machine/cores.ts';
import type { Assignment, HelperData } from '../../src/tables/concurrent/protocol.ts';
import {
  ANSWERED,
  ASSIGNED,
  DEAD,
  DONE,
  GO,
  preparer,
  READY,
  raise,
  waitForCounter,
} from '../../src/tables/concurrent/protocol.ts';

export function serve({ index, memory, cells, port }: HelperData): never {
  process.on('exit', () => raise(cells, DEAD));
  const prepare = preparer(memory);
  let place = '';
  for (let assignments = 0; ; assignments++) {
    while (Atomics.load(cells, ASSIGNED + index) === assignments) Atomics.wait(cells, ASSIGNED + index, assignments);
    const assignment: Assignment = receiveMessageOnPort(port)?.message;
    if (assignment.cpus && String(assignment.cpus) !== place) pin(assignment.cpus);
    place = String(assignment.cpus);
    const timed = prepare(assignment);
    const go = Atomics.load(cells, GO) + 1;
    raise(cells, READY);
    waitForCounter(cells, GO, go, Number.POSITIVE_INFINITY);
    const answer = timed();
    raise(cells, DONE);
    port.postMessage(answer);
    raise(cells, ANSWERED);
  }
}
