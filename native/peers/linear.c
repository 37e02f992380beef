/* The twin of src/tables/kernels/schemes/linear.ts. */
#define LOAD_LIMIT 0.75
#include "slots.h"

static inline slot *find(table *t, hb_given key) {
  for (size_t index = index_of(&t->first, key, t->mask);; index = (index + 1) & t->mask) {
    hb_given stored = examine(&t->slots[index]);
    if (matches(stored, key)) return &t->slots[index];
    if (stored == EMPTY) return NULL;
  }
}

static inline slot *first_empty(table *t, hb_given key) {
  size_t index = index_of(&t->first, key, t->mask);
  while (examine(&t->slots[index]) != EMPTY) index = (index + 1) & t->mask;
  return &t->slots[index];
}

static RARE void rebuild(table *t, size_t slots) {
  slot *old = t->slots;
  size_t count = t->mask + 1;
  new_slots(t, slots);
  for (size_t i = 0; i < count; i++) {
    if (old[i].key != EMPTY) *first_empty(t, old[i].key) = old[i];
  }
  hb_free(old);
}

static RARE slot *grow_for(table *t, hb_given key) {
  rebuild(t, 2 * (t->mask + 1));
  return first_empty(t, key);
}

static inline hb_value *put(table *t, hb_given key, hb_value value) {
  slot *s;
  for (size_t index = index_of(&t->first, key, t->mask);; index = (index + 1) & t->mask) {
    hb_given stored = examine(s = &t->slots[index]);
    if (stored == EMPTY) break;
    if (matches(stored, key)) return &s->value;
  }
  if (t->count >= t->limit) s = grow_for(t, key);
  *s = (slot){keep(key), value};
  t->count++;
  return NULL;
}

static inline int delete_key(table *t, hb_given key) {
  slot *found = find(t, key), *slots = t->slots;
  if (!found) return 0;
  release(found->key);
  size_t mask = t->mask, hole = (size_t)(found - slots);
  for (size_t index = (hole + 1) & mask; examine(&slots[index]) != EMPTY; index = (index + 1) & mask) {
    size_t moves = ((index - index_of(&t->first, slots[index].key, mask)) & mask) >= ((index - hole) & mask);
    /* Every key is copied, so that there is no branch. The copy of one that stays is overwritten. */
    slots[hole] = slots[index];
    hole ^= (hole ^ index) & -moves;
  }
  slots[hole].key = EMPTY;
  t->count--;
  return 1;
}

#include "dictionary.h"
