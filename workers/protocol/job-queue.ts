import type { Job } from './messages.ts';

/**
 * Shards a round's jobs over its workers. The coordinator lists the heavy jobs first. The first worker takes jobs from
 * that end and the others from the light end, so that large tables are built while small ones are timed. A worker's
 * memory never shrinks, so only the first `heavyWorkers` take a heavy job at all.
 */
export class JobQueue {
  readonly #jobs: readonly Pick<Job, 'isLight'>[];
  readonly #heavyWorkers: number;
  #front = 0;
  #back: number;

  constructor(jobs: readonly Pick<Job, 'isLight'>[], heavyWorkers: number) {
    this.#jobs = jobs;
    this.#heavyWorkers = heavyWorkers;
    this.#back = jobs.length;
  }

  /** The number of this worker's next job, or undefined when none is left for it. */
  take(worker: number): number | undefined {
    if (this.#front === this.#back) return undefined;
    if (worker === 0) return this.#front++;
    const mayTake = worker < this.#heavyWorkers || this.#jobs[this.#back - 1]?.isLight;
    return mayTake ? --this.#back : undefined;
  }
}
