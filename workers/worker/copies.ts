// --copies: several processes do one case at once, each on a table of its own, and the first of them is timed. In each turn:
//   1. They wait for each other, and then all bring their tables back into the caches at once.
//   2. Each goes on with its batches until all are warm.
//   3. The first takes its turn, while the others run batch after batch.
//   4. The first tells them to stop. So does any whose table goes wrong.
import { AWAKE, type CopyBarrier, WARM } from './copy-barrier.ts';
import { dropOut, type Member, type Unit } from './member.ts';

/** Every copy of a case calls this. The first does its timed `work`, and each of the others keeps running until that is done. */
export async function runTogether(barrier: CopyBarrier, unit: Unit, member: Member, work?: () => void): Promise<void> {
  const { timer, sampler, planned } = member;
  const { copies = 1 } = planned.case;
  try {
    if (!timer || !sampler) return;
    await barrier.gather(AWAKE, copies);
    sampler.rewarm();
    // A batch that is a whole table has a beginning, which the copies reach together only if they wait for it.
    const { beforeBatch, once } = timer.workload;
    await barrier.gather(WARM, copies, beforeBatch || once ? undefined : () => timer.runBatch());
    if (!work) while (!barrier.isStopped) timer.runBatch();
    else if (!barrier.isStopped) work();
  } catch (thrown) {
    dropOut([member], thrown, unit.table);
  } finally {
    barrier.stop();
  }
}
