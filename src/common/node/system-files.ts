import { readFileSync } from 'node:fs';

/** Reads a file in /proc or /sys, or returns null. Tests substitute a function that returns another machine's files. */
export type SystemFiles = (path: string) => string | null;

export const systemFiles: SystemFiles = (path) => {
  try {
    return readFileSync(path, 'utf8').trim();
  } catch {
    return null;
  }
};

export const CPUS = '/sys/devices/system/cpu';

/** Parses a Linux CPU list: "0-2,8" gives 0, 1, 2 and 8. */
export function cpuList(text: string | null | undefined): number[] {
  return [...(text ?? '').matchAll(/(\d+)(?:-(\d+))?/g)].flatMap(([, first, last = first]) =>
    Array.from({ length: Number(last) - Number(first) + 1 }, (_, offset) => Number(first) + offset),
  );
}
