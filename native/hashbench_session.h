/* Memory and probe counting for a table that uses hashbench_loops.h. */
#ifndef HASHBENCH_SESSION_H
#define HASHBENCH_SESSION_H

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#ifdef __APPLE__
#include <malloc/malloc.h>
#define malloc_usable_size malloc_size
#else
#include <malloc.h>
#endif

#include "hashbench.h"

/* Blocks from this size up are kept when freed and handed out again, as a kernel's arena does.
 * malloc would give them back to the system, and every timed insert would then pay page faults. */
#define HB_LARGE_BYTES (32 * 1024)
#define HB_KEPT_BLOCKS 64
#define HB_HISTOGRAM_BINS 64

struct hb_session {
  void *table;
  const char *memory;
  uint64_t seed, bytes, peak_bytes, budget, probes;
  uint32_t huge_pages, refusal;
  double *tally;
  void *kept[HB_KEPT_BLOCKS];
};

/* The session whose call is running on this thread. */
static __thread hb_session *hb_current;

static inline void *hb_alloc_large(size_t bytes) {
  for (int i = 0; i < HB_KEPT_BLOCKS; i++) {
    void *block = hb_current->kept[i];
    if (!block || malloc_usable_size(block) < bytes || malloc_usable_size(block) > bytes + 8192) continue;
    hb_current->kept[i] = NULL;
    return block;
  }
  void *block = NULL;
  if (posix_memalign(&block, 64, bytes)) return NULL;
#ifdef MADV_HUGEPAGE
  uintptr_t first_page = (uintptr_t)block & ~(uintptr_t)4095;
  madvise((void *)first_page, (uintptr_t)block + bytes - first_page, hb_current->huge_pages ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
#endif
  return block;
}

/* malloc pads a large block by an amount that depends on the state of the heap, so the size that was
 * asked for is kept in the block's last word. */
static inline size_t *hb_asked(void *block) { return (size_t *)((char *)block + malloc_usable_size(block)) - 1; }

/* What a block adds to the table's bytes. A small one counts with malloc's padding and header. */
static inline size_t hb_weight(void *block) {
  size_t usable = malloc_usable_size(block);
  if (usable < HB_LARGE_BYTES) return usable + sizeof(size_t);
  return *hb_asked(block) < usable ? *hb_asked(block) : usable;
}

/* malloc and free, counted as the table's bytes. */
static inline void *hb_alloc(size_t bytes) {
  hb_session *session = hb_current;
  int is_large = session && bytes >= HB_LARGE_BYTES / 2;
  size_t room = (bytes > HB_LARGE_BYTES ? bytes : HB_LARGE_BYTES) + sizeof(size_t);
  void *block = is_large ? hb_alloc_large(room) : malloc(bytes ? bytes : 1);
  if (!block || !session) return block;
  if (is_large) *hb_asked(block) = bytes;
  session->bytes += hb_weight(block);
  if (session->bytes > session->peak_bytes) session->peak_bytes = session->bytes;
  return block;
}

static inline void hb_free(void *block) {
  hb_session *session = hb_current;
  if (block && session) {
    size_t usable = malloc_usable_size(block), weight = hb_weight(block);
    session->bytes -= weight < session->bytes ? weight : session->bytes;
    for (int i = 0; usable >= HB_LARGE_BYTES && i < HB_KEPT_BLOCKS; i++) {
      if (session->kept[i]) continue;
      session->kept[i] = block;
      return;
    }
  }
  free(block);
}

/* A table that calls HB_PROBE() for each slot it examines is compiled a second time, with the
 * counting in, and gets probe counts in its results. */
#ifdef HB_COUNTING
#define HB_PROBE() (hb_current->probes++)

/* The tally is probes, lines, operations, the most probes, and then the histogram. */
static inline int hb_end_operation(hb_session *session) {
  double *tally = session->tally;
  uint64_t probes = session->probes;
  session->probes = 0;
  tally[0] += (double)probes;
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
#define HB_END_OPERATION() ((void)0)
#endif

#endif
