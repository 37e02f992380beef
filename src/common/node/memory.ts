// The memory that this process has left. V8 crashes when its own heap cannot grow, so large inputs are refused before that.
import { freemem } from 'node:os';
import { describeThrown, errorCode, InputError } from '../errors.ts';
import { formatBytes, KiB, MiB } from '../units.ts';
import { systemFiles } from './system-files.ts';

/** What is kept back for V8's heap, and for what is allocated between two checks. */
const RESERVE = 128 * MiB;

interface Limit {
  spareBytes: number;
  /** The limit and how to raise it. */
  words: string;
}

/** Each of the shell's limits, with its row in /proc/self/limits and the field of /proc/self/status that it bounds. */
const SHELL_LIMITS = [
  { command: 'ulimit -v', row: /^Max address space\s+(\d+)/m, field: /^VmSize:\s+(\d+)/m },
  { command: 'ulimit -d', row: /^Max data size\s+(\d+)/m, field: /^VmData:\s+(\d+)/m },
];

/** Only Linux tells of its limits. */
function findTightestLimit(): Limit | undefined {
  const status = systemFiles('/proc/self/status');
  if (!status) return undefined;
  const rows = systemFiles('/proc/self/limits') ?? '';
  const ofShell = SHELL_LIMITS.map(({ command, row, field }) => {
    const bytes = Number(row.exec(rows)?.[1] ?? Number.POSITIVE_INFINITY);
    const used = KiB * Number(field.exec(status)?.[1] ?? 0);
    return { spareBytes: bytes - used, words: `"${command}" allows ${formatBytes(bytes)}. Raise that limit` };
  });
  const ofJob = process.constrainedMemory() || Number.POSITIVE_INFINITY;
  const limits = [
    ...ofShell,
    {
      spareBytes: ofJob - process.memoryUsage.rss(),
      words: `this container or job has ${formatBytes(ofJob)}. Give it more`,
    },
    { spareBytes: freemem(), words: `this machine has ${formatBytes(freemem())} free. Free some` },
  ];
  return limits.sort((left, right) => left.spareBytes - right.spareBytes)[0];
}

export function lackOfMemory(): InputError {
  return new InputError(
    `There is not enough memory: ${findTightestLimit()?.words ?? 'the system gave no more. Free some'}, or use less data, such as a sample of the keys or the start of a trace (--first).`,
  );
}

/** The most that may still be allocated. */
export const spareBytes = (): number => (findTightestLimit()?.spareBytes ?? Number.POSITIVE_INFINITY) - RESERVE;

/** Throws unless this many more bytes can be allocated. */
export function requireMemory(bytes: number): void {
  if (bytes > spareBytes()) throw lackOfMemory();
}

/** True for what V8, Node and zlib throw when the system refuses them memory. */
export const isOutOfMemory = (thrown: unknown): boolean =>
  ['ENOMEM', 'ERR_MEMORY_ALLOCATION_FAILED', 'Z_MEM_ERROR'].includes(errorCode(thrown) ?? '') ||
  (thrown instanceof RangeError && /allocation failed|out of memory|not allocate/i.test(describeThrown(thrown)));
