/* The session, memory and probe counting of a table that uses hashbench_loops.h. */
#ifndef HASHBENCH_SESSION_H
#define HASHBENCH_SESSION_H
#pragma GCC system_header

#include <stdlib.h>
#include <sys/mman.h>
#include <string.h>

#ifdef __APPLE__
#include <malloc/malloc.h>
#define malloc_usable_size malloc_size
#else
#include <malloc.h>
#endif

#include "hashbench.h"

/* hashbench's own functions between a loop and the table's code always vanish. The table's code is left to the compiler. */
#define HB_VANISH __attribute__((always_inline))
#define HB_WRAPPER static inline HB_VANISH

/* Blocks from this size up are kept when freed and handed out again, as a kernel's arena does. malloc
 * is set to reuse its own too, but it cannot always fit an aligned block in the place of the last. */
#define HB_LARGE_BYTES (32 * 1024)
#define HB_KEPT_BLOCKS 64
/* The longest cache line in use, which is Apple's. */
#define HB_ALIGNMENT 128
#define HB_HISTOGRAM_BINS 64

#ifdef HB_COUNTING
#define HB_LINE_BYTES 64

typedef struct {
  uint64_t number, operation;
} hb_line;

/* A set of the cache lines that the current operation has touched, by linear probing. An entry from an earlier operation counts as empty. */
typedef struct {
  hb_line *entries;
  uint64_t slots, count, operation;
} hb_lines;
#endif

/* weigh.h knows this layout, which it meets only without HB_COUNTING. */
struct hb_session {
  void *table;
  const char *memory;
  uint64_t seed, bytes, peak_bytes, budget, probes;
  uint32_t huge_pages, refusal;
  double *tally;
  void *kept[HB_KEPT_BLOCKS];
  uint64_t table_number;
  void *maps;
  uint32_t map_count;
  const uint32_t *operands;
#ifdef HB_COUNTING
  hb_lines lines;
#endif
};

/* The session whose call is running on this thread. */
static __thread hb_session *hb_current;

static inline void *hb_alloc_large(size_t bytes) {
  for (int i = 0; hb_current && i < HB_KEPT_BLOCKS; i++) {
    void *block = hb_current->kept[i];
    if (!block || malloc_usable_size(block) < bytes || malloc_usable_size(block) > bytes + bytes / 8) continue;
    hb_current->kept[i] = NULL;
    return block;
  }
  void *block = NULL;
  return posix_memalign(&block, HB_ALIGNMENT, bytes) ? NULL : block;
}

/* malloc and free, with large blocks on a cache line. A table's bytes are counted however it gets them. */
static inline void *hb_alloc(size_t bytes) { return bytes >= HB_LARGE_BYTES / 2 ? hb_alloc_large(bytes) : malloc(bytes ? bytes : 1); }

static inline void hb_free(void *block) {
  if (block && (uintptr_t)block % HB_ALIGNMENT == 0 && malloc_usable_size(block) >= HB_LARGE_BYTES / 2) {
    for (int i = 0; hb_current && i < HB_KEPT_BLOCKS; i++) {
      if (hb_current->kept[i]) continue;
      hb_current->kept[i] = block;
      return;
    }
  }
  free(block);
}

/* A table that uses these macros is compiled a second time, with the counting in. In the timed build they are empty, and their
 * arguments are not evaluated.
 *
 *   HB_PROBE()                    one slot, node or bucket is examined
 *   HB_PROBE_AT(address, bytes)   the same, and the cache lines of these bytes are touched
 *   HB_TOUCH(address, bytes)      these bytes are touched, but that is no probe
 */
#define HB_PROBE_AT(address, bytes) (HB_PROBE(), HB_TOUCH(address, bytes))

#ifdef HB_COUNTING
#define HB_PROBE() (hb_current->probes++)
#define HB_TOUCH(address, bytes) hb_touch(&hb_current->lines, (uintptr_t)(address), (bytes))

static inline void hb_add_line(hb_lines *lines, uint64_t number) {
  uint64_t at = number * 0x9e3779b97f4a7c15 >> 32;
  hb_line *entry;
  while ((entry = &lines->entries[at++ & (lines->slots - 1)])->operation == lines->operation) {
    if (entry->number == number) return;
  }
  entry->number = number;
  entry->operation = lines->operation;
  lines->count++;
}

static inline void hb_grow_lines(hb_lines *lines) {
  const hb_lines old = *lines;
  lines->slots = old.slots ? 2 * old.slots : 256;
  lines->count = 0;
  lines->entries = (hb_line *)calloc(lines->slots, sizeof *lines->entries);
  if (!lines->entries) abort();
  for (uint64_t i = 0; i < old.slots; i++) {
    if (old.entries[i].operation == old.operation) hb_add_line(lines, old.entries[i].number);
  }
  free(old.entries);
}

static inline void hb_touch(hb_lines *lines, uintptr_t address, size_t bytes) {
  for (uint64_t number = address / HB_LINE_BYTES; bytes && number <= (address + bytes - 1) / HB_LINE_BYTES; number++) {
    if (2 * lines->count >= lines->slots) hb_grow_lines(lines);
    hb_add_line(lines, number);
  }
}

/* Forgets what was probed since the last operation ended. */
static inline void hb_start_operation(hb_session *session) {
  session->probes = session->lines.count = 0;
  session->lines.operation++;
}

/* The tally is probes, lines, operations, the most probes, and then the histogram. */
static inline int hb_end_operation(hb_session *session) {
  double *tally = session->tally;
  uint64_t probes = session->probes;
  tally[0] += (double)probes;
  tally[1] += (double)session->lines.count;
  hb_start_operation(session);
  tally[2] += 1;
  if ((double)probes > tally[3]) tally[3] = (double)probes;
  tally[4 + (probes < HB_HISTOGRAM_BINS ? probes : HB_HISTOGRAM_BINS - 1)] += 1;
  if (tally[0] > (double)session->budget) session->refusal = HB_OVER_BUDGET;
  return session->refusal != 0;
}
#define HB_END_OPERATION() \
  if (hb_end_operation(session)) return UINT32_MAX
#else
/* hashbench looks for this text in the preprocessed source. */
#define HB_PROBE() ((void)"a probe")
#define HB_TOUCH(address, bytes) ((void)sizeof((uintptr_t)(address) + (bytes)))
#define hb_start_operation(session) ((void)0)
#define HB_END_OPERATION() ((void)0)
#endif

#endif
