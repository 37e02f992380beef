/* As src/tables/kernels/dictionary.ts: the keys 0 and max are kept beside the table. */

#define HB_IN_PLACE
static void table_construct(table *t, uint32_t slots, uint32_t entries, uint64_t seed) {
  t->count = 0;
  t->reserved_held[0] = t->reserved_held[1] = 0;
  t->growable = !entries;
  t->random = seed;
  draw(&t->first, &t->random);
  draw(&t->second, &t->random);
  new_slots(t, slots);
}

static void release_all(table *t) {
  for (size_t i = 0; i <= t->mask; i++) {
    if (is_live(t->slots[i].key)) release(t->slots[i].key);
  }
}

static void table_destruct(table *t) {
  release_all(t);
  hb_free(t->slots);
}

#define HB_HAS_COPY
static void table_construct_copy(table *t, table *original) {
  const size_t bytes = (original->mask + 1) * sizeof *t->slots;
  *t = *original;
  t->slots = hb_alloc(bytes);
  if (!t->slots) abort();
  memcpy(t->slots, original->slots, bytes);
#ifdef HB_STRING
  for (size_t i = 0; i <= t->mask; i++) {
    if (is_live(t->slots[i].key)) t->slots[i].key = keep(t->slots[i].key);
  }
#endif
}

#include "on-heap.h"

#define HB_HAS_CLEAR
static void table_clear(table *t) {
  release_all(t);
  memset(t->slots, 0, (t->mask + 1) * sizeof *t->slots);
  t->count = t->tombstones = 0;
  t->reserved_held[0] = t->reserved_held[1] = 0;
}

static inline hb_value *table_find(table *t, hb_given key) {
  if (__builtin_expect(is_live(key), 1)) {
    slot *found = find(t, key);
    return found ? &found->value : NULL;
  }
  HB_PROBE();
  return t->reserved_held[key & 1] ? &t->reserved[key & 1] : NULL;
}

#define HB_HAS_LOOK_UP
#ifndef HASH_TABULATION
#define HB_READS_A_COPY
#endif
static inline uint32_t table_look_up(table *t, hb_given key) {
  if (__builtin_expect(!is_live(key), 0)) {
    HB_PROBE();
    /* With no computed index, a copy of the table can live in registers. */
    if (key) return t->reserved_held[1] ? (uint32_t)t->reserved[1] : UINT32_MAX;
    return t->reserved_held[0] ? (uint32_t)t->reserved[0] : UINT32_MAX;
  }
#ifdef HAS_VALUE_OF
  return value_of(t, key);
#else
  const slot *found = find(t, key);
  return found ? (uint32_t)found->value : UINT32_MAX;
#endif
}

static inline hb_value *table_add(table *t, hb_given key, hb_value value) {
  if (__builtin_expect(is_live(key), 1)) return put(t, key, value);
  hb_value *found = table_find(t, key);
  if (found) return found;
  t->reserved_held[key & 1] = 1;
  t->reserved[key & 1] = value;
  return NULL;
}

static inline int table_remove(table *t, hb_given key) {
  if (__builtin_expect(is_live(key), 1)) return delete_key(t, key);
  int held = table_find(t, key) != NULL;
  t->reserved_held[key & 1] = 0;
  return held;
}

static uint32_t table_sum(table *t) {
  uint32_t sum = 0;
  for (size_t i = 0; i <= t->mask; i++) {
    if (is_live(t->slots[i].key)) sum += (uint32_t)t->slots[i].value + 1;
  }
  for (int i = 0; i < 2; i++) sum += t->reserved_held[i] ? (uint32_t)t->reserved[i] + 1 : 0;
  return sum;
}

#define HB_HAS_VALUES
static uint32_t table_values(table *t, uint32_t *out) {
  uint32_t count = 0;
  for (size_t i = 0; i <= t->mask; i++) {
    if (is_live(t->slots[i].key)) out[count++] = (uint32_t)t->slots[i].value;
  }
  for (int i = 0; i < 2; i++) {
    if (t->reserved_held[i]) out[count++] = (uint32_t)t->reserved[i];
  }
  return count;
}

#define HB_HAS_FIRST
static int table_first(table *t, int remove) {
  for (const slot *s = t->slots, *end = s + t->mask + 1; s < end; s++) {
    if (is_live(s->key)) return !remove || delete_key(t, s->key);
  }
  int which = !t->reserved_held[0], held = t->reserved_held[which];
  if (remove) t->reserved_held[which] = 0;
  return held;
}

#define HB_HAS_RESERVE
static void table_reserve(table *t, uint32_t entries) {
  size_t slots = t->mask + 1;
  while (LOAD_LIMIT * (double)slots < entries) slots *= 2;
  if (entries > t->limit) rebuild(t, slots);
}

#define HB_HAS_SHRINK
static void table_shrink(table *t, uint32_t least) {
  size_t slots = t->mask + 1;
  while (slots / 2 >= least && slots / 2 >= SMALLEST && LOAD_LIMIT * (double)(slots / 2) >= (double)t->count) slots /= 2;
  if (slots <= t->mask) rebuild(t, slots);
}

static size_t table_size(table *t) { return t->count + t->reserved_held[0] + t->reserved_held[1]; }
static size_t table_slots(table *t) { return t->mask + 1; }

/* Everything is inlined into the loops, as in the kernels. */
#define HB_FLATTEN
#include "hashbench_loops.h"

/* For the study of what a hash costs: the sum of the keys' hashes. */
HB_BULK(hb_hash_all);
HB_LOOP(hb_hash_all) {
  HB_ENTER();
  uint32_t sum = 0;
  for (uint32_t i = 0; i < count; i++) {
    sum += index_of(&t->first, HB_KEY(i), UINT32_MAX);
    /* A table hashes one key at a time, so the loop must not become vector code. */
    __asm__("" : "+r"(sum));
  }
  return sum;
}
