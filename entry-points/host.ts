// A round's process.
import { serveCoordinator } from '../src/run/host/host-process.ts';

serveCoordinator();
