// The Linux calls that Node lacks.
import { getSystemErrorName } from 'node:util';
import { ffi, NO_KOFFI } from '../common/node/ffi.ts';

type LibcFunction = (...values: (number | ArrayBufferView)[]) => number;

export interface Libc {
  setAffinity: LibcFunction;
  madvise: LibcFunction;
  sysconf: LibcFunction;
  prctl: LibcFunction;
  malloc: LibcFunction;
  free: LibcFunction;
  /** syscall(2) with the arguments of perf_event_open, which has no wrapper. */
  openEvent: LibcFunction;
  ioctl: LibcFunction;
  readClock: LibcFunction;
  readUsage: LibcFunction;
  mmap: LibcFunction;
  /** memfd_create(2), which glibc has from 2.27. */
  createMemoryFile?(name: string, flags: number): number;
  /** These two exist only in glibc. */
  glibcVersion?(): string;
  mallocTrim?: LibcFunction;
  /** The name of the last error, such as ENOENT. */
  lastError(): string;
}

let loaded: Libc | string | undefined;

function loadLibc(): Libc | string {
  if (process.platform !== 'linux') return 'it needs Linux';
  const koffi = ffi();
  if (!koffi) return NO_KOFFI;
  const self = koffi.load(null);
  function optional(declaration: string): ReturnType<typeof self.func> | undefined {
    try {
      return self.func(declaration);
    } catch {
      return undefined;
    }
  }
  return {
    glibcVersion: optional('const char *gnu_get_libc_version()'),
    mallocTrim: optional('int malloc_trim(size_t)'),
    setAffinity: self.func('int sched_setaffinity(int, size_t, const void *)'),
    madvise: self.func('int madvise(uintptr_t, size_t, int)'),
    mmap: self.func('intptr_t mmap(uintptr_t, size_t, int, int, int, long)'),
    createMemoryFile: optional('int memfd_create(const char *, unsigned int)'),
    sysconf: self.func('long sysconf(int)'),
    // Linux passes integers and pointers to a variadic function as to any other, on x64 and arm64.
    openEvent: self.func('long syscall(long, const void *, long, long, long, unsigned long)'),
    malloc: self.func('uintptr_t malloc(size_t)'),
    free: self.func('void free(uintptr_t)'),
    prctl: self.func('int prctl(int, unsigned long, unsigned long, unsigned long, unsigned long)'),
    ioctl: self.func('int ioctl(int, unsigned long, long)'),
    readClock: self.func('int clock_gettime(int, void *)'),
    readUsage: self.func('int getrusage(int, void *)'),
    lastError: () => getSystemErrorName(-koffi.errno()),
  };
}

/** Returns the C library's functions, or the reason that they are unavailable. */
export function libc(): Libc | string {
  loaded ??= loadLibc();
  return loaded;
}
