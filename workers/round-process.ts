// A round's process.
import { serveCoordinator } from './round-process/serve.ts';

serveCoordinator();
