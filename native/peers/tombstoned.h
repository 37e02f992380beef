/* The twin of src/tables/kernels/schemes/tombstoned.ts. */
#define LOAD_LIMIT 0.75
#include "slots.h"

/* Each search makes its first probe before its loop, so only a collision costs a second hash. */
static inline size_t first_step(table *t, hb_given key) { return SECOND_HASH ? index_of(&t->second, key, t->mask) | 1 : 1; }

static inline slot *find(table *t, hb_given key) {
  size_t index = index_of(&t->first, key, t->mask);
  hb_given stored = examine(&t->slots[index]);
  if (matches(stored, key)) return &t->slots[index];
  if (stored == EMPTY) return NULL;
  for (size_t step = first_step(t, key);; step += !SECOND_HASH) {
    index = (index + step) & t->mask;
    stored = examine(&t->slots[index]);
    if (matches(stored, key)) return &t->slots[index];
    if (stored == EMPTY) return NULL;
  }
}

static inline slot *first_empty(table *t, hb_given key) {
  size_t index = index_of(&t->first, key, t->mask);
  if (examine(&t->slots[index]) == EMPTY) return &t->slots[index];
  for (size_t step = first_step(t, key);; step += !SECOND_HASH) {
    index = (index + step) & t->mask;
    if (examine(&t->slots[index]) == EMPTY) return &t->slots[index];
  }
}

static RARE void rebuild(table *t, size_t slots) {
  slot *old = t->slots;
  size_t count = t->mask + 1;
  new_slots(t, slots);
  for (size_t i = 0; i < count; i++) {
    if (is_live(old[i].key)) *first_empty(t, old[i].key) = old[i];
  }
  hb_free(old);
}

static RARE slot *rebuild_for(table *t, hb_given key, size_t slots) {
  rebuild(t, slots);
  return first_empty(t, key);
}

static inline hb_value *put(table *t, hb_given key, hb_value value) {
  size_t index = index_of(&t->first, key, t->mask);
  slot *s = &t->slots[index], *reusable = NULL;
  hb_given stored = examine(s);
  if (stored != EMPTY) {
    if (matches(stored, key)) return &s->value;
    for (size_t step = first_step(t, key);; step += !SECOND_HASH) {
      if (stored == TOMBSTONE && !reusable) reusable = s;
      index = (index + step) & t->mask;
      s = &t->slots[index];
      stored = examine(s);
      if (stored == EMPTY) break;
      if (matches(stored, key)) return &s->value;
    }
  }
  if (t->count >= t->limit) s = rebuild_for(t, key, 2 * (t->mask + 1));
  else if (reusable) s = reusable, t->tombstones--;
  else if (2 * t->tombstones >= t->mask + 1 - t->count) s = rebuild_for(t, key, t->mask + 1);
  *s = (slot){keep(key), value};
  t->count++;
  return NULL;
}

static inline int delete_key(table *t, hb_given key) {
  slot *found = find(t, key);
  if (!found) return 0;
  release(found->key);
  found->key = TOMBSTONE;
  t->tombstones++;
  t->count--;
  return 1;
}

#include "dictionary.h"
