// A thread of the piscina pool.

import { startWorker } from '../src/run/worker/worker-thread.ts';
import { requirePackage } from '../src/system/require.ts';

export default startWorker(requirePackage<typeof import('piscina')>('piscina').workerData);
