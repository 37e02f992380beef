import { readFileSync } from 'node:fs';

/** Reads a file of /proc or /sys, or gives null. Tests pass in another machine's. */
export type SystemFiles = (path: string) => string | null;

export const systemFiles: SystemFiles = (path) => {
  try {
    return readFileSync(path, 'utf8').trim();
  } catch {
    return null;
  }
};

export const CPUS = '/sys/devices/system/cpu';

/** "0-2,8" is 0, 1, 2 and 8. */
export function cpuList(text: string | null | undefined): number[] {
  return [...(text ?? '').matchAll(/(\d+)(?:-(\d+))?/g)].flatMap(([, first, last = first]) =>
    Array.from({ length: Number(last) - Number(first) + 1 }, (_, offset) => Number(first) + offset),
  );
}
