// A thread of the piscina pool.
import { workerData } from 'piscina';
import { startWorker } from '../src/run/worker.ts';

export default startWorker(workerData);
