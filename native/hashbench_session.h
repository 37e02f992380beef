/* The session, memory and probe counting of a table that uses hashbench_loops.h. */
#ifndef HASHBENCH_SESSION_H
#define HASHBENCH_SESSION_H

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

/* weigh.h knows this layout. */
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
