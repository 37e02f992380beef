// A thread of a crew.
import { parentPort, workerData } from 'node:worker_threads';
import { serve } from '../src/machine/crew-protocol.ts';

parentPort?.postMessage('started');
serve(workerData);
