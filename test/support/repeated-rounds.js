// The gate needs a dozen rounds for a verdict, and each is a process. Here the first few are real, and the rest repeat them.
import { onTestFinished } from 'vitest';
import { intercept } from './round-processes.js';

/** After a run's own two rounds, two more are timed for each set of tables, so that one disturbed round decides nothing. */
const OWN_ROUNDS = 2;

const jobKey = ({ kind, cases = [], toCount }) =>
  JSON.stringify([kind, cases.map((planned) => [planned.case.id, planned.source]).sort(), toCount]);

/** For the rest of the test, in commands that run in this process. Noise is repeated too, so leave a wide margin to the threshold. */
export function repeatRounds() {
  const timed = new Map();
  const stop = intercept(({ jobs }, child) => {
    const round = jobs.find(({ kind }) => kind === 'group')?.round;
    if (round === 0) timed.clear();
    if (!(round >= OWN_ROUNDS)) return undefined;
    const keys = jobs.map((job) => `${round % 2} ${jobKey(job)}`);
    if (keys.every((key) => timed.has(key)))
      return keys.flatMap((key, job) => [
        { type: 'started', job },
        { type: 'finished', job, results: timed.get(key) },
      ]);
    child.on('message', ({ type, job, results }) => type === 'finished' && timed.set(keys[job], results));
    return undefined;
  });
  onTestFinished(stop);
}
