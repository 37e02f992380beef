/* The twin of src/tables/kernels/schemes/cuckoo.ts, with two arrays and one slot a bucket. */
#define LOAD_LIMIT 0.45
#define EVICTIONS_PER_BIT 32
#define REHASHES 24
#include "slots.h"

static inline slot *first_slot(table *t, hb_given key) { return &t->slots[index_of(&t->first, key, t->mask / 2)]; }

static inline slot *second_slot(table *t, hb_given key) {
  return &t->slots[t->mask / 2 + 1 + index_of(&t->second, key, t->mask / 2)];
}

/* One of two slots, chosen by arithmetic, since a compiler may turn a conditional expression into a branch. */
static inline slot *choose(int condition, slot *if_so, slot *otherwise) {
  uintptr_t difference = (uintptr_t)if_so ^ (uintptr_t)otherwise;
  return (slot *)((uintptr_t)otherwise ^ (difference & -(uintptr_t)condition));
}

static inline slot *find_in_turn(table *t, hb_given key) {
  slot *s = first_slot(t, key);
  if (matches(examine(s), key)) return s;
  s = second_slot(t, key);
  return matches(examine(s), key) ? s : NULL;
}

#ifdef BRANCHLESS
static inline slot *find(table *t, hb_given key) {
  slot *first = first_slot(t, key), *second = second_slot(t, key);
  slot *otherwise = choose(matches(examine(second), key), second, NULL);
  return choose(matches(examine(first), key), first, otherwise);
}

/* Both values are read before either is chosen, so that the choice compiles to conditional moves. */
#define HAS_VALUE_OF
static inline uint32_t value_of(table *t, hb_given key) {
  const slot *first = first_slot(t, key), *second = second_slot(t, key);
  uint32_t in_first = (uint32_t)first->value, in_second = (uint32_t)second->value;
  __asm__("" : "+r"(in_first), "+r"(in_second));
  uint32_t otherwise = matches(examine(second), key) ? in_second : UINT32_MAX;
  __asm__("" : "+r"(otherwise));
  uint32_t value = matches(examine(first), key) ? in_first : otherwise;
  __asm__("" : "+r"(value));
  return value;
}
#else
#define find find_in_turn
#endif

static inline void swap(slot *left, slot *right) {
  slot held = *left;
  *left = *right;
  *right = held;
}

static RARE int evict(table *t, slot *s, slot in_hand) {
  slot *path[EVICTIONS_PER_BIT * 32];
  int steps = EVICTIONS_PER_BIT * __builtin_ctzl(t->mask + 1);
  for (int step = 0; step < steps; step++) {
    swap(path[step] = s, &in_hand);
    slot *first = first_slot(t, in_hand.key);
    s = s == first ? second_slot(t, in_hand.key) : first;
    if (examine(s) != EMPTY) continue;
    *s = in_hand;
    return 1;
  }
  while (steps--) swap(path[steps], &in_hand);
  return 0;
}

static inline int place(table *t, slot entry) {
  slot *first = first_slot(t, entry.key);
  slot *s = choose(first->key == EMPTY, first, second_slot(t, entry.key));
  if (s->key != EMPTY) return evict(t, first, entry);
  *s = entry;
  return 1;
}

static RARE int rehash(table *t, size_t slots, int redraw, slot extra) {
  table before = *t;
  new_slots(t, slots);
  if (redraw) draw(&t->first, &t->random), draw(&t->second, &t->random);
  int placed = extra.key == EMPTY || place(t, extra);
  for (size_t i = 0; placed && i <= before.mask; i++) {
    if (before.slots[i].key == EMPTY) continue;
    HB_PROBE();
    placed = place(t, before.slots[i]);
  }
  hb_free(placed ? before.slots : t->slots);
  before.random = t->random;
  if (!placed) *t = before;
  return placed;
}

static void rebuild(table *t, size_t slots) { rehash(t, slots, 0, (slot){EMPTY, 0}); }

static RARE int rehash_with(table *t, size_t slots, slot entry) {
  if (hb_current->refusal) return 0;
  if (slots != t->mask + 1 && rehash(t, slots, 0, entry)) return 1;
  for (int tries = 0; tries < REHASHES; tries++) {
    if (rehash(t, t->growable ? slots << tries / 8 : slots, 1, entry)) return 1;
  }
  hb_current->refusal = HB_NO_PLACEMENT;
  return 0;
}

static inline hb_value *put(table *t, hb_given key, hb_value value) {
  slot *found = find_in_turn(t, key);
  if (found) return &found->value;
  slot entry = {keep(key), value};
  int placed = t->count >= t->limit ? rehash_with(t, 2 * (t->mask + 1), entry) : place(t, entry) || rehash_with(t, t->mask + 1, entry);
  if (!placed) release(entry.key);
  t->count += placed;
  return NULL;
}

static inline int delete_key(table *t, hb_given key) {
  slot *found = find(t, key);
  if (!found) return 0;
  release(found->key);
  found->key = EMPTY;
  if (--t->count < t->shrink_below && !rehash(t, (t->mask + 1) / 2, 0, (slot){EMPTY, 0})) t->shrink_below = t->count / 2;
  return 1;
}

#include "dictionary.h"
