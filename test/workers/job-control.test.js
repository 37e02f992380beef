import { expect, test } from 'vitest';
import { systemSeconds } from '../../src/common/node/clock.ts';
import { controlJob, OutOfTime } from '../../workers/worker/job-control.ts';
import { guarded } from '../../workers/worker/member.ts';

test('the deadline ends the job, and is not taken for a fault of the table that was running', () => {
  const { mark, checkpoint } = controlJob(new Int32Array(1), { isInTheWay: false }, systemSeconds() - 1);
  const member = { part: 0 };
  expect(() => guarded(mark, { members: [member] }, [member], checkpoint)).toThrow(OutOfTime);
  expect(member.outcome).toBeUndefined();
});

test("the time that a worker gives to another is not on its table's timeout", () => {
  const running = new Int32Array(1);
  const marksWhileAsleep = [];
  const lock = { isInTheWay: true, giveWay: () => marksWhileAsleep.push(running[0]) };
  const { mark, checkpoint } = controlJob(running, lock, Number.POSITIVE_INFINITY);
  mark(2);
  checkpoint();
  expect(marksWhileAsleep).toEqual([0]);
  expect(running[0]).toBe(3);
});
