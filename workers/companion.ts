// A companion process, which holds tables for a worker.
import { serveWorker } from './worker/companion-server.ts';

serveWorker();
