// A thread of the piscina pool.
import { requirePackage } from '../src/require.ts';
import { startWorker } from '../src/run/worker.ts';

export default startWorker(requirePackage<typeof import('piscina')>('piscina').workerData);
