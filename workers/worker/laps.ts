// mitata runs the laps. In a lap, each table of a job takes one turn.
import { measure } from 'mitata';
import { type Clock, realClock } from '../../src/common/node/clock.ts';

/** Laps go on until both are reached. */
export interface LapBudget {
  ns: number;
  laps: number;
}

interface LapRequest {
  /** It returns a promise where turns are taken in other processes. */
  lap(): Promise<void> | void;
  /** What is left of its budget. */
  left: LapBudget;
  resolve(): void;
  reject(thrown: unknown): void;
}

/**
 * mitata's manual mode never batches, and leaves the clock to the samplers, so preparing and checking stay untimed.
 *
 * A measurement fills 8 MiB before it starts, which takes as long as all the laps of a small draw. So a worker has one
 * measurement for all its jobs. Between two jobs it waits for its next parameter.
 */
export class LapRunner {
  readonly #clock: Clock;
  #request: LapRequest | undefined;
  #wake: () => void = () => {};
  /** The rest of a lap that waits for another process. */
  #unfinished: Promise<void> | undefined;
  #started: Promise<void> | undefined;

  constructor(clock: Clock = realClock) {
    this.#clock = clock;
  }

  /** Starts the measurement, so that this is over before the machine must be quiet. */
  start(): Promise<void> {
    this.#started ??= new Promise((onReady, onFailure) => {
      let asked = 0;
      const parameter = (): Promise<void> | undefined => {
        if (this.#unfinished) return this.#unfinished.then(parameter);
        // The first is for mitata's own trial call, which does nothing here.
        if (++asked === 1 || this.#request) return undefined;
        onReady();
        return new Promise((wake) => {
          this.#wake = wake;
        });
      };
      // mitata asks for as many parameters as the function declares.
      const manual = (_parameter: unknown): number => this.#runLap();
      const options = { gc: false, warmup_samples: 0, min_samples: Number.POSITIVE_INFINITY } as const;
      measure(function* () {
        yield { 0: parameter, manual };
      }, options).catch(onFailure);
    });
    return this.#started;
  }

  async run(lap: LapRequest['lap'], budget: LapBudget): Promise<void> {
    await this.start();
    return new Promise((resolve, reject) => {
      this.#request = { lap, left: { ...budget }, resolve, reject };
      this.#wake();
    });
  }

  #runLap(): number {
    const request = this.#request;
    if (!request) return 0;
    const start = this.#clock();
    const end = (): void => {
      this.#unfinished = undefined;
      request.left.ns -= this.#clock() - start;
      request.left.laps--;
      if (request.left.ns > 0 || request.left.laps > 0) return;
      this.#request = undefined;
      request.resolve();
    };
    const fail = (thrown: unknown): void => {
      this.#unfinished = undefined;
      this.#request = undefined;
      request.reject(thrown);
    };
    try {
      const rest = request.lap();
      if (rest instanceof Promise) this.#unfinished = rest.then(end, fail);
      else end();
    } catch (thrown) {
      fail(thrown);
    }
    return 0;
  }
}
