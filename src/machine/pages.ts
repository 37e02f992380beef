import { sumOf } from '../common/collections.ts';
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
  if (pages === 'huge' && areHugePagesForbidden())
    return 'the program that started this run turned them off for it, with PR_SET_THP_DISABLE';
  const isOff = pages === 'huge' && systemFiles('/sys/kernel/mm/transparent_hugepage/enabled')?.includes('[never]');
  return isOff
    ? 'transparent huge pages are off; write "madvise" to /sys/kernel/mm/transparent_hugepage/enabled'
    : undefined;
}

/** A range of this process's addresses, with the bytes of it that are resident, and those in huge pages. */
export interface Mapping {
  start: number;
  end: number;
  /** A file's path, a name such as "[heap]", or nothing. */
  name: string;
  resident: number;
  huge: number;
}

export function listMappings(read: SystemFiles = systemFiles): Mapping[] {
  const mappings: Mapping[] = [];
  const lines = /^(?:([\da-f]+)-([\da-f]+)(?: \S+){4} *(.*)|(Rss|AnonHugePages): +(\d+))/gm;
  for (const [, from, to = '', name = '', field, amount] of (read('/proc/self/smaps') ?? '').matchAll(lines)) {
    const last = mappings.at(-1);
    if (from) mappings.push({ start: parseInt(from, 16), end: parseInt(to, 16), name, resident: 0, huge: 0 });
    else if (last) last[field === 'Rss' ? 'resident' : 'huge'] = KiB * Number(amount);
  }
  return mappings;
}

type Range = Pick<Mapping, 'start' | 'end'>;

const overlap = (left: Range, right: Range): boolean => left.end > right.start && left.start < right.end;

function rangeOf(memory: WebAssembly.Memory): Range {
  const start = baseAddress(memory);
  return { start, end: start + memory.buffer.byteLength };
}

/** The share of a memory's resident bytes that the kernel really put in huge pages. */
export function hugePageShare(memory: WebAssembly.Memory): number | null {
  if (!ffi()) return null;
  const range = rangeOf(memory);
  const own = listMappings().filter((mapping) => overlap(mapping, range));
  const resident = sumOf(own, (mapping) => mapping.resident);
  return resident > 0 ? sumOf(own, ({ huge }) => huge) / resident : null;
}

/** The anonymous mappings that took at least `minBytes` more memory between two listings. */
export function findGrownMappings(before: readonly Mapping[], after: readonly Mapping[], minBytes: number): Mapping[] {
  const held = (mapping: Mapping): number => sumOf(before, (each) => (overlap(each, mapping) ? each.resident : 0));
  return after.filter((mapping) => mapping.name === '' && mapping.resident - held(mapping) >= minBytes);
}

/**
 * The mappings that hold a table which made none grow, as when it took memory that was freed before. That is malloc's heap, which all
 * threads share where native tables run. `nextBlock` is where malloc would put a large block now. If that is outside "[heap]", the heap
 * ran into another mapping and went on in anonymous ones, and the table's are not known.
 */
export function findHeap(mappings: readonly Mapping[], nextBlock: number): Mapping[] {
  const heap = mappings.filter(({ name }) => name === '[heap]');
  return heap.some(({ start, end }) => start <= nextBlock && nextBlock < end) ? heap : [];
}

/** Where malloc would put a block of this size now, or 0 if that is not known. */
function addressOfNextBlock(bytes: number): number {
  const calls = libc();
  if (typeof calls === 'string') return 0;
  const address = Number(calls.malloc(bytes));
  calls.free(address);
  return address;
}

/** Since Linux 6.1, this moves a range into huge pages at once. */
const MADV_COLLAPSE = 25;

/**
 * Puts a native table into huge pages, however it got its memory: from malloc's heap, from mmap or as a static array. `before` was
 * listed before the table was built, and `keys` is no part of it. Returns a function that gives the share that is in huge pages now,
 * or null if the process has some and the table's memory could not be found.
 */
export function moveToHugePages(before: readonly Mapping[], keys: WebAssembly.Memory): () => number | null {
  const calls = libc();
  const size = hugePageBytes();
  const after = listMappings();
  const own = findGrownMappings(before, after, size).filter((mapping) => !overlap(mapping, rangeOf(keys)));
  const heap = findHeap(after, addressOfNextBlock(size));
  for (const advice of [ADVICE.huge, MADV_COLLAPSE])
    for (const { start, end } of [...heap, ...own])
      if (typeof calls !== 'string') calls.madvise(start, end - start, advice);
  return () => {
    const ofTable = own.length > 0 ? own : heap;
    const all = listMappings();
    const now = all.filter((mapping) => ofTable.some((each) => overlap(each, mapping)));
    if (now.length === 0) return all.some(({ huge }) => huge > 0) ? null : 0;
    // The heap begins with Node's own blocks, at an address where no huge page can.
    const unaligned = own.length > 0 ? 0 : (size - ((now[0]?.start ?? 0) % size)) % size;
    const resident = sumOf(now, (mapping) => mapping.resident) - unaligned;
    return resident > 0 ? Math.min(sumOf(now, ({ huge }) => huge) / resident, 1) : 0;
  };
}

const PR_SET_THP_DISABLE = 41;

/** Turns huge pages off for the whole process, which covers the memory of every allocator. Its children inherit that. */
export function forbidHugePages(isForbidden = true): void {
  const calls = libc();
  if (typeof calls !== 'string') calls.prctl(PR_SET_THP_DISABLE, Number(isForbidden), 0, 0, 0);
}

export const areHugePagesForbidden = (): boolean => /^THP_enabled:\s+0/m.test(systemFiles('/proc/self/status') ?? '');

/** Has glibc's malloc ask for huge pages, as a part of GLIBC_TUNABLES. */
export const HUGE_PAGE_TUNABLE = 'glibc.malloc.hugetlb=1';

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
