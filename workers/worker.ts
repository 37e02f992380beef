// A thread of the piscina pool.

import { requirePackage } from '../src/common/node/require.ts';
import { startWorker } from './worker/worker-thread.ts';

export default startWorker(requirePackage<typeof import('piscina')>('piscina').workerData);
