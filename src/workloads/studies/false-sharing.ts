import { at, range } from '../../common/collections.ts';
import { MACHINE_MODULE } from '../../machine/probe-module.ts';
import type { StudyRows } from '../../results/study-schema.ts';
import { verify } from '../workload.ts';
import type { StudyContext } from './study.ts';
import { inTurns } from './turns.ts';

const ADDITIONS = 100_000;
/**
 * The bytes between the threads' counters: on one cache line, on adjacent lines, and far apart. Some
 * processors fetch adjacent lines in pairs, and Apple's lines are 128 bytes long.
 */
const GAPS = [4, 64, 256];

/** Each thread adds to a word of its own. */
export async function falseSharing({ workspace, cores, team: startTeam }: StudyContext): Promise<StudyRows> {
  const threads = Math.min(Math.max(cores.length, 2), 4);
  const team = await startTeam(threads);
  const start = 256 * Math.ceil(workspace.reserve(256 * (threads + 1)) / 256);
  const times = inTurns(
    GAPS.map((gap) => () => {
      workspace.bytes(start, 256 * threads).fill(0);
      const { values, ns } = team.run(
        range(threads).map((thread) => ({
          module: MACHINE_MODULE,
          untimed: [],
          timed: ['bump', start + gap * thread, ADDITIONS],
        })),
      );
      for (const value of values) verify("a thread's count", value, ADDITIONS);
      return ns / (threads * ADDITIONS);
    }),
  );
  return { falseSharing: GAPS.map((apartBytes, index) => ({ threads, apartBytes, nsPerOp: at(times, index) })) };
}
