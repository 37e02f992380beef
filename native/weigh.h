/* Counts all the memory that a process asks for. A program's own malloc and mmap stand in for the C library's in
 * every library that it loads, the C++ and Rust standard libraries included. It needs glibc; on macOS there is
 * only the allocator's figure. */
#include <fcntl.h>
#include <stdarg.h>
#include <sys/mman.h>
#include <unistd.h>

/* What loading a library may allocate without that being the table's. */
#define LOADING_BYTES (64 * 1024)

static int64_t live, peak, allocations, timed_mappings, reservations, live_before, independent_before;
static int is_counting_calls, is_emptying;

#ifdef __GLIBC__
#include <errno.h>
#include <link.h>
#include <malloc.h>
#include <sys/syscall.h>

static void add(int64_t bytes) {
  if (is_making_keys) return;
  int64_t now = __atomic_add_fetch(&live, bytes, __ATOMIC_RELAXED);
  if (bytes > 0) is_emptying = 0, allocations += is_counting_calls;
  /* A reset frees the last table first, and the peak is to be the new one's. */
  if (now > peak || is_emptying) peak = now;
}

/* With malloc's header and padding. */
static int64_t weight(void *block) { return block ? (int64_t)(malloc_usable_size(block) + sizeof(size_t)) : 0; }

static void *added(void *block) {
  add(weight(block));
  return block;
}

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t), *__libc_memalign(size_t, size_t);
void __libc_free(void *);

#pragma GCC visibility push(default)
void *malloc(size_t bytes) { return added(__libc_malloc(bytes)); }
void *calloc(size_t count, size_t bytes) { return added(__libc_calloc(count, bytes)); }
void *memalign(size_t alignment, size_t bytes) { return added(__libc_memalign(alignment, bytes)); }
void *aligned_alloc(size_t alignment, size_t bytes) { return memalign(alignment, bytes); }
void *valloc(size_t bytes) { return memalign(getpagesize(), bytes); }
void *pvalloc(size_t bytes) { return valloc((bytes + getpagesize() - 1) / getpagesize() * getpagesize()); }
int posix_memalign(void **block, size_t alignment, size_t bytes) { return (*block = memalign(alignment, bytes)) ? 0 : ENOMEM; }

void free(void *block) {
  add(-weight(block));
  __libc_free(block);
}

/* Whether a block can grow where it is depends on its neighbours, so it always counts as resized in place. */
void *realloc(void *block, size_t bytes) {
  int64_t before = weight(block);
  void *moved = __libc_realloc(block, bytes);
  if (moved || !bytes) add(weight(moved) - before);
  return moved;
}
#pragma GCC visibility pop

/* Writable mappings count as asked for. A mere reservation counts only as far as it is touched: see `resident`. */
#define MOST_MAPPINGS 4096
static struct { char *start, *end; } mappings[MOST_MAPPINGS];

static void add_mapping(char *start, size_t bytes) {
  for (int i = 0; i < MOST_MAPPINGS; i++) {
    if (mappings[i].start != mappings[i].end) continue;
    mappings[i].start = start;
    mappings[i].end = start + bytes;
    add((int64_t)bytes);
    return;
  }
}

/* Returns whether any of the range was counted. */
static int remove_mapping(char *start, size_t bytes) {
  int found = 0;
  for (int i = 0; i < MOST_MAPPINGS; i++) {
    char *from = mappings[i].start, *to = mappings[i].end;
    if (from == to || to <= start || from >= start + bytes) continue;
    found = 1;
    mappings[i].end = from < start ? start : from;
    add(mappings[i].end - to);
    if (to > start + bytes) add_mapping(start + bytes, (size_t)(to - start) - bytes), allocations -= is_counting_calls;
  }
  return found;
}

#pragma GCC visibility push(default)
void *mmap(void *place, size_t bytes, int protection, int flags, int file, off_t offset) {
  void *start = (void *)syscall(SYS_mmap, place, bytes, protection, flags, file, offset);
  if (start == MAP_FAILED) return start;
  remove_mapping(start, bytes);
  if (protection & PROT_WRITE && !(flags & MAP_NORESERVE)) add_mapping(start, bytes);
  else reservations++, allocations += is_counting_calls;
  timed_mappings += is_counting_calls;
  return start;
}

void *mmap64(void *place, size_t bytes, int protection, int flags, int file, off64_t offset) {
  return mmap(place, bytes, protection, flags, file, offset);
}

int munmap(void *start, size_t bytes) {
  remove_mapping(start, bytes);
  return (int)syscall(SYS_munmap, start, bytes);
}

void *mremap(void *start, size_t bytes, size_t wanted, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  void *moved = (void *)syscall(SYS_mremap, start, bytes, wanted, flags, flags & MREMAP_FIXED ? va_arg(rest, void *) : NULL);
  va_end(rest);
  if (moved != MAP_FAILED && remove_mapping(start, bytes)) add_mapping(moved, wanted);
  return moved;
}
#pragma GCC visibility pop

/* The kernel's count of touched memory outside malloc's heap and the stack: mappings, and static arrays. */
static int64_t resident(void) {
  char line[512];
  int64_t total = 0, kibibytes;
  int is_apart = 0, is_shared = 0;
  FILE *file = fopen("/proc/self/smaps", "r");
  while (file && fgets(line, sizeof line, file)) {
    if (line[strspn(line, "0123456789abcdef")] == '-' && strchr(line, ' ')) {
      is_apart = !strstr(line, "[heap]") && !strstr(line, "[stack]");
      /* The last of the permissions, as in rw-s. */
      is_shared = strchr(line, ' ')[4] == 's';
    } else if (is_apart && sscanf(line, is_shared ? "Rss: %" SCNd64 : "Anonymous: %" SCNd64, &kibibytes) == 1) total += 1024 * kibibytes;
  }
  if (file) fclose(file);
  return total;
}

/* The same memory by the allocator's and the kernel's own books. */
static int64_t independent(void) {
#if __GLIBC_PREREQ(2, 33)
  struct mallinfo2 books = mallinfo2();
  return (int64_t)books.uordblks + resident();
#else
  return (uint32_t)mallinfo().uordblks + resident();
#endif
}

/* hashbench_session.h keeps freed large blocks for reuse, and they are not the table's. With its list full, it keeps none. */
static void keep_no_blocks(void *session, const char *memory, uint64_t seed) {
  struct {
    void *table;
    const char *memory;
    uint64_t seed, counts[6];
    void *kept[64];
  } *usual = session;
  extern char end;
  char *heap_end = sbrk(0);
  if ((char *)session < &end || (char *)session >= heap_end) return;
  if (heap_end - (char *)session < (long)sizeof *usual || usual->memory != memory || usual->seed != seed) return;
  if (malloc_usable_size(session) - sizeof *usual > 48) return;
  void *tiny = malloc(1);
  for (int i = 0; i < 64; i++) usual->kept[i] = tiny;
}

/* glibc allocates a library's thread-local variables when they are first used, and they are not the table's either. */
static void make_thread_storage(void *library) {
  extern void *__tls_get_addr(size_t module_and_offset[2]);
  size_t place[2] = {0, 0};
  if (!dlinfo(library, RTLD_DI_TLS_MODID, place) && place[0]) __tls_get_addr(place);
}

#elif defined(__APPLE__)
#include <malloc/malloc.h>
static int64_t independent(void) { return (int64_t)mstats().bytes_used; }
#define keep_no_blocks(session, memory, seed)
#define make_thread_storage(library)
#else
#error hashbench: counting allocations needs glibc, and this C library is another, such as musl.
#endif

static void start_from_here(void) {
  independent_before = independent();
  peak = live_before = live;
}

/* Loads the libraries that the table's needs, since what they allocate as they start is no table's. A child finds them. */
static void load_needed(const char *path) {
#ifdef __GLIBC__
  int ends[2];
  if (pipe(ends)) return;
  if (!fork()) {
    struct link_map *map = NULL;
    void *library = dlopen(path, RTLD_LAZY);
    if (library) dlinfo(library, RTLD_DI_LINKMAP, &map);
    while (map && (map = map->l_next)) dprintf(ends[1], "%s\n", map->l_name);
    _Exit(0);
  }
  close(ends[1]);
  FILE *names = fdopen(ends[0], "r");
  for (char name[4096]; fgets(name, sizeof name, names);) dlopen(strtok(name, "\n"), RTLD_NOW);
  fclose(names);
#endif
}

static void before_loading(const char *path) {
#ifdef __GLIBC__
  /* A huge page would make a little static memory look like 2 MiB. 41 is PR_SET_THP_DISABLE. */
  syscall(SYS_prctl, 41, 1, 0, 0, 0);
#endif
  load_needed(path);
  start_from_here();
}

/* A pool that the library made as it loaded is the table's; the loader's own small blocks are not. */
static void after_opening(void *library, void *session, const char *memory, uint64_t seed) {
  make_thread_storage(library);
  keep_no_blocks(session, memory, seed);
  if (live - live_before < LOADING_BYTES && independent() - independent_before < 8 * LOADING_BYTES) start_from_here();
}

static void before_call(int is_reset, int is_timed) {
  is_counting_calls = is_timed;
  is_emptying = is_reset;
  if (is_reset) peak = live;
}

/* The bytes, their peak, the allocations and the mappings in timed calls, the reservations, and the independent figure. */
static void write_weights(const char *path) {
  int64_t weights[] = {live - live_before, peak - live_before, allocations, timed_mappings, reservations, 0};
  weights[5] = independent() - independent_before;
  FILE *file = fopen(path, "a");
  if (!file) return;
  for (int i = 0; i < 6; i++) fprintf(file, "%" PRId64 " ", weights[i]);
  fputc('\n', file);
  fclose(file);
}
