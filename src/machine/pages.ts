import { baseAddress, ffi } from '../common/node/ffi.ts';
import { type SystemFiles, systemFiles } from '../common/node/system-files.ts';
import { KiB, MiB } from '../common/units.ts';
import { WORKSPACE_LIMIT } from '../shared-memory.ts';
import { type Libc, libc } from './libc.ts';

export type PageSize = 'small' | 'huge';
/** Returns the size of a huge page: 2 MiB where normal pages have 4 KiB, 32 MiB where they have 16 KiB, and 512 MiB where they have 64 KiB. */
export function hugePageBytes(read: SystemFiles = systemFiles): number {
  return Number(read('/sys/kernel/mm/transparent_hugepage/hpage_pmd_size')) || 2 * MiB;
}

export function pageBytes(read: SystemFiles = systemFiles): number {
  const kibibytes = Number(/^KernelPageSize: +(\d+)/m.exec(read('/proc/self/smaps') ?? '')?.[1]);
  return KiB * (kibibytes || (process.platform === 'darwin' && process.arch === 'arm64' ? 16 : 4));
}

const ADVICE = { huge: 14, small: 15 };

/** Asks Linux to back a whole memory with small or huge pages. Call it before the memory is touched. Returns the reason if it cannot. */
export function advisePages(memory: WebAssembly.Memory, pages: PageSize): string | undefined {
  const calls = libc();
  if (typeof calls === 'string') return calls;
  if (calls.madvise(baseAddress(memory), WORKSPACE_LIMIT, ADVICE[pages]) !== 0)
    return `madvise gave ${calls.lastError()}`;
  const isOff = pages === 'huge' && systemFiles('/sys/kernel/mm/transparent_hugepage/enabled')?.includes('[never]');
  return isOff
    ? 'transparent huge pages are off; write "madvise" to /sys/kernel/mm/transparent_hugepage/enabled'
    : undefined;
}

/** The share of a memory's resident bytes that the kernel really put in huge pages. */
export function hugePageShare(memory: WebAssembly.Memory): number | null {
  if (!ffi()) return null;
  const start = baseAddress(memory);
  const totals = { Rss: 0, AnonHugePages: 0 };
  let inside = false;
  const lines = /^(?:([\da-f]+)-([\da-f]+) |(Rss|AnonHugePages): +(\d+))/gm;
  for (const [, from, to = '', field, amount] of (systemFiles('/proc/self/smaps') ?? '').matchAll(lines)) {
    if (from) inside = Number.parseInt(to, 16) > start && Number.parseInt(from, 16) < start + memory.buffer.byteLength;
    else if (inside) totals[field as keyof typeof totals] += Number(amount);
  }
  return totals.Rss > 0 ? totals.AnonHugePages / totals.Rss : null;
}

const PR_SET_THP_DISABLE = 41;

/** Turns huge pages off for the whole process, which covers the memory of every allocator. */
export function forbidHugePages(): void {
  const calls = libc();
  if (typeof calls !== 'string') calls.prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
}

/** Returns the reason that malloc cannot be made to ask for huge pages, or undefined if it can. */
export function whyMallocPagesUnavailable(calls: Libc | string = libc()): string | undefined {
  if (typeof calls === 'string') return calls;
  const version = calls.glibcVersion?.();
  if (version && version.localeCompare('2.35', 'en', { numeric: true }) >= 0) return undefined;
  const here = version ? `this is glibc ${version}` : 'this is another C library';
  return `malloc asks for them only from glibc 2.35, and ${here}; write "always" to /sys/kernel/mm/transparent_hugepage/enabled, or compare with --pages small`;
}

const MADV_DONTNEED = 4;
let ownPage: number | undefined;

/** Gives the whole pages in this part of a memory back to the system. They then read as zeros. */
export function dropPages(memory: WebAssembly.Memory, from: number, to: number): void {
  const calls = libc();
  ownPage ??= pageBytes();
  const start = Math.ceil(from / ownPage) * ownPage;
  const end = Math.floor(to / ownPage) * ownPage;
  if (typeof calls !== 'string' && end > start) calls.madvise(baseAddress(memory) + start, end - start, MADV_DONTNEED);
}

/** Returns malloc's free memory to the system. Only glibc needs this; musl does it by itself. */
export function trimHeap(): void {
  const calls = libc();
  if (typeof calls !== 'string') calls.mallocTrim?.(0);
}
