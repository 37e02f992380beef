/* The array of src/tables/kernels/schemes/slots.ts. A twin defines LOAD_LIMIT, includes this, defines find,
 * put, delete_key and rebuild as its kernel does, and includes dictionary.h. */
#include "hashbench_session.h"
#ifdef HB_HASH_FILE
#include HB_HASH_FILE
#endif
#include "hash.h"

#ifdef HB_STRING
/* As in src/tables/kernels/keys/string.ts, a key is the address of a record, and the table has its own copy of each. */
#define HB_MAKES_KEYS
typedef hb_word hb_listed;
typedef uintptr_t hb_given;

static inline hb_given hb_key_of(const char *memory, hb_word word) { return (uintptr_t)memory + word; }
#else
typedef hb_key hb_given;
#endif

#define EMPTY ((hb_given)0)
#define TOMBSTONE ((hb_given)-1)
#define SMALLEST 8
#define RARE __attribute__((noinline))

typedef struct {
  hb_given key;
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

static inline int is_live(hb_given key) { return (hb_given)(key + 1) > 1; }

#ifdef HB_STRING
static inline hb_key text_of(hb_given key) {
  hb_key text = {(const char *)key + 4, *(const uint32_t *)key};
  return text;
}

static inline uint32_t index_of(const hasher *h, hb_given key, uint32_t mask) { return place_of(h, text_of(key), mask); }

static inline int matches(hb_given stored, hb_given key) {
  hb_key text = text_of(key);
  return is_live(stored) && text_of(stored).length == text.length && !memcmp(text_of(stored).data, text.data, text.length);
}

static inline hb_given keep(hb_given key) {
  size_t bytes = 4 + text_of(key).length;
  void *copy = malloc(bytes);
  if (!copy) abort();
  return (hb_given)memcpy(copy, (const void *)key, bytes);
}

static inline void release(hb_given stored) { free((void *)stored); }
#else
#define index_of place_of
static inline int matches(hb_given stored, hb_given key) { return stored == key; }
static inline hb_given keep(hb_given key) { return key; }
static inline void release(hb_given stored) { (void)stored; }
#endif

static inline hb_given examine(const slot *s) {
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
