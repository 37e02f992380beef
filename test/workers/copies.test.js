// The steps of a turn under --copies, against a barrier whose other copy is scripted.
import { expect, test } from 'vitest';
import { WrongAnswer } from '../../src/workloads/workload.ts';
import { runTogether } from '../../workers/worker/copies.ts';
import { AWAKE } from '../../workers/worker/copy-barrier.ts';

/** The other copy stops once this one has done `stopAt` things. */
async function play({ isTimed, stopAt = Number.POSITIVE_INFINITY, batch = () => {} }) {
  const steps = [];
  const barrier = {
    async gather(cell, _copies, meanwhile) {
      steps.push(cell === AWAKE ? 'all awake' : 'all warm');
      meanwhile?.();
    },
    get isStopped() {
      return steps.length >= stopAt;
    },
    stop: () => steps.push('stop'),
  };
  const member = {
    planned: { case: { copies: 2 } },
    sampler: { rewarm: () => steps.push('warm') },
    timer: { workload: {}, runBatch: () => batch(steps.push('batch')) },
  };
  await runTogether(barrier, {}, member, isTimed ? () => steps.push('timed') : undefined);
  return { steps: steps.join(', '), outcome: member.outcome };
}

test('the first copy is timed only once all are warm, and the others run until it stops them', async () => {
  expect((await play({ isTimed: true })).steps).toBe('all awake, warm, all warm, batch, timed, stop');
  expect((await play({ stopAt: 7 })).steps).toBe('all awake, warm, all warm, batch, batch, batch, batch, stop');
});

test('a copy that goes wrong stops the others, and the first is then not timed', async () => {
  const batch = () => {
    throw new WrongAnswer('a wrong sum');
  };
  expect(await play({ batch })).toMatchObject({ steps: expect.stringMatching(/stop$/), outcome: { status: 'failed' } });
  expect((await play({ isTimed: true, stopAt: 3 })).steps).not.toContain('timed');
});
