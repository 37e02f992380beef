// Gets a list of jobs done, in as many processes as it takes. When a round process dies, only the case that caused it fails.

import type { Job, JobResult, RoundRequest } from '../../../workers/protocol/messages.ts';
import { at } from '../../common/collections.ts';
import { InputError } from '../../common/errors.ts';
import { runRoundProcess } from './round-process.ts';

export interface Listener {
  finished(job: Job, results: JobResult[]): void;
  /** A group given here has one case. */
  failed(job: Job, cause: string, isTimeout?: boolean): void;
  /** The job without whatever is no longer worth trying, or nothing. */
  stillWanted?(job: Job): Job | undefined;
}

function splitJob(job: Job): Job[] {
  return job.kind === 'group' ? job.cases.map((planned) => ({ ...job, cases: [planned] })) : [job];
}

export async function supervise(request: RoundRequest, listener: Listener, signal?: AbortSignal): Promise<void> {
  let queue = request.jobs;
  for (;;) {
    const jobs = queue.flatMap((job) => (listener.stillWanted ? (listener.stillWanted(job) ?? []) : job));
    if (jobs.length === 0) return;
    const settings = { ...request.settings, workers: Math.min(request.settings.workers, jobs.length) };
    const { started, finished, cause, thrown, culprit } = await runRoundProcess(
      { ...request, settings, jobs },
      (job, results) => listener.finished(at(jobs, job), results),
      signal,
    );
    if (started.size === 0 && jobs[0]?.kind === 'kernel-trial') return listener.failed(jobs[0], cause);
    if (started.size === 0) throw new InputError(`Cannot start the workers: ${thrown ?? cause}`);
    queue = jobs.filter((_, number) => !started.has(number));
    const unfinished = [...started].filter((number) => !finished.has(number));

    if (culprit && unfinished.includes(culprit.job)) {
      const job = at(jobs, culprit.job);
      listener.failed(at(splitJob(job), culprit.part), cause, culprit.isTimeout);
      queue.unshift(...unfinished.filter((number) => number !== culprit.job).map((number) => at(jobs, number)));
      if (job.kind === 'group' && job.cases.length > 1)
        queue.unshift({ ...job, cases: job.cases.toSpliced(culprit.part, 1) });
      continue;
    }
    // The process died without naming a case, so each unfinished one runs again in a process of its own.
    const suspects = unfinished.flatMap((number) => splitJob(at(jobs, number)));
    if (jobs.length === 1 && suspects.length === 1) listener.failed(at(suspects, 0), cause);
    else for (const suspect of suspects) await supervise({ ...request, jobs: [suspect] }, listener, signal);
  }
}
