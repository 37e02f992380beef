// Gets a list of jobs done, in as many processes as it takes. A death fails only what caused it.
import { at } from '../collections.ts';
import { InputError } from '../errors.ts';
import { runHost } from './host-process.ts';
import type { Job, Orders, Report } from './jobs.ts';

export interface Listener {
  finished(job: Job, reports: Report[]): void;
  /** A heat given here has one case. */
  failed(job: Job, cause: string): void;
  /** The job without whatever is no longer worth trying, or nothing. */
  stillWanted?(job: Job): Job | undefined;
}

function partsOf(job: Job): Job[] {
  return job.kind === 'heat' ? job.cases.map((planned) => ({ ...job, cases: [planned] })) : [job];
}

export async function supervise(orders: Orders, listener: Listener, signal?: AbortSignal): Promise<void> {
  let queue = orders.jobs;
  for (;;) {
    const jobs = queue.flatMap((job) => (listener.stillWanted ? (listener.stillWanted(job) ?? []) : job));
    if (jobs.length === 0) return;
    const settings = { ...orders.settings, workers: Math.min(orders.settings.workers, jobs.length) };
    const { started, finished, cause, culprit } = await runHost(
      { ...orders, settings, jobs },
      (job, reports) => listener.finished(at(jobs, job), reports),
      signal,
    );
    if (started.size === 0) throw new InputError(`Cannot start the workers: ${cause.replace(/^it threw: /, '')}`);
    queue = jobs.filter((_, number) => !started.has(number));
    const unfinished = [...started].filter((number) => !finished.has(number));

    if (culprit && unfinished.includes(culprit.job)) {
      const job = at(jobs, culprit.job);
      listener.failed(at(partsOf(job), culprit.part), cause);
      queue.unshift(...unfinished.filter((number) => number !== culprit.job).map((number) => at(jobs, number)));
      if (job.kind === 'heat' && job.cases.length > 1)
        queue.unshift({ ...job, cases: job.cases.toSpliced(culprit.part, 1) });
      continue;
    }
    // Nobody saw who it was, so each suspect gets a process to itself.
    const suspects = unfinished.flatMap((number) => partsOf(at(jobs, number)));
    if (jobs.length === 1 && suspects.length === 1) listener.failed(at(suspects, 0), cause);
    else for (const suspect of suspects) await supervise({ ...orders, jobs: [suspect] }, listener, signal);
  }
}
