/* A twin whose bulk lookup is written as tightly as C allows: all in locals, one loop, and no thought for the keys 0
 * and max, which random keys all but never are. It is the baseline of scripts/trials/speed-trials.ts. Define SCHEME as the twin's file. */
#define HASH_MIX
#define hb_find usual_find
#include SCHEME
#undef hb_find

HB_BULK(hb_find) {
  const table *t = session->table;
  if (t->reserved_held[0] || t->reserved_held[1]) return usual_find(session, keys, count, first_value);
  const slot *slots = t->slots;
  const hasher first = t->first, second = t->second;
  const uint32_t mask = (uint32_t)t->mask;
  uint32_t sum = 0;
  (void)second;
  for (const hb_key *end = keys + count; keys < end; keys++) {
    hb_key key = *keys;
#if defined(BRANCHLESS)
    const slot *one = &slots[place_of(&first, key, mask / 2)];
    const slot *other = &slots[mask / 2 + 1 + place_of(&second, key, mask / 2)];
    /* Masks, since gcc makes a branch of a conditional here. At most one of the slots holds the key. */
    sum += -(uint32_t)(one->key == key) & ((uint32_t)one->value + 1);
    sum += -(uint32_t)(other->key == key) & ((uint32_t)other->value + 1);
    /* Every scheme is raced on one key at a time. Without this statement, gcc looks up a vector of keys at once. */
    __asm__("" : "+r"(sum));
#elif defined(REHASHES)
    const slot *s = &slots[place_of(&first, key, mask / 2)];
    if (s->key != key) s = &slots[mask / 2 + 1 + place_of(&second, key, mask / 2)];
    if (s->key == key) sum += (uint32_t)s->value + 1;
#else
    uint32_t index = place_of(&first, key, mask), step = 1;
#if defined(SECOND_HASH) && SECOND_HASH
    if (slots[index].key == key) {
      sum += (uint32_t)slots[index].value + 1;
      continue;
    }
    if (slots[index].key == EMPTY) continue;
    step = place_of(&second, key, mask) | 1;
    index = (index + step) & mask;
#endif
    for (;;) {
      if (slots[index].key == key) {
        sum += (uint32_t)slots[index].value + 1;
        break;
      }
      if (slots[index].key == EMPTY) break;
      index = (index + step) & mask;
#if defined(SECOND_HASH) && !SECOND_HASH
      step++;
#endif
    }
#endif
  }
  return sum;
}
