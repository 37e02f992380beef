import { at, range } from '../collections.ts';
import { MACHINE_MODULE } from '../machine/kernel.ts';
import type { Findings } from '../results/study-schema.ts';
import { verify } from '../workloads/script.ts';
import type { StudyContext } from './registry.ts';
import { inTurns } from './turns.ts';

const ADDITIONS = 100_000;
/** On one line, on neighbouring lines (which some processors fetch in pairs), and well apart. */
const GAPS = [4, 64, 256];

/** Each thread adds to a word of its own. */
export async function falseSharing({ workspace, cores, crew: hire }: StudyContext): Promise<Findings> {
  const threads = Math.min(Math.max(cores.length, 2), 4);
  const crew = await hire(threads);
  const start = 256 * Math.ceil(workspace.reserve(256 * (threads + 1)) / 256);
  const times = inTurns(
    GAPS.map((gap) => () => {
      workspace.bytes(start, 256 * threads).fill(0);
      const { values, ns } = crew.run(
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
