import { freemem, totalmem } from 'node:os';
import { cgroupAvailableBytes } from './cgroups.ts';

/** What this process may use without swapping: free memory, within the limits of its container or job. */
export function availableBytes(): number {
  const free = process.platform === 'linux' ? freemem() : 0.75 * totalmem();
  return Math.min(free, cgroupAvailableBytes() ?? free);
}
