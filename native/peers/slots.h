/* The array of src/kernels/tables/slots.ts. A twin defines LOAD_LIMIT, includes this, defines find,
 * put, delete_key and rebuild as its kernel does, and includes dictionary.h. */
#include "hash.h"

#define EMPTY ((hb_key)0)
#define TOMBSTONE ((hb_key)-1)
#define SMALLEST 8
#define RARE __attribute__((noinline))

typedef struct {
  hb_key key;
  hb_value value;
} slot;

typedef struct {
  slot *slots;
  size_t mask, limit, count, tombstones, shrink_below;
  int growable, reserved_held[2];
  hb_value reserved[2];
  uint64_t random;
  hasher first, second;
} table;

static inline int is_live(hb_key key) { return (hb_key)(key + 1) > 1; }

static inline hb_key examine(const slot *s) {
  HB_PROBE();
  /* So that a slot that was found is not then tested against NULL. */
  if (!s) __builtin_unreachable();
  return s->key;
}

static void use_slots(table *t, slot *slots, size_t count) {
  t->slots = slots;
  t->mask = count - 1;
  t->limit = t->growable ? (size_t)(LOAD_LIMIT * (double)count) : count - 1;
  t->tombstones = 0;
  t->shrink_below = t->growable && count > SMALLEST ? t->limit / 4 : 0;
}

static void new_slots(table *t, size_t count) {
  slot *slots = hb_alloc(count * sizeof *slots);
  if (!slots) abort();
  use_slots(t, memset(slots, 0, count * sizeof *slots), count);
}
