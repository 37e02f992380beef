/* Implements hashbench.h from single-key functions. Include hashbench_session.h, define the type
 * `table` and these functions, and include this file last:
 *
 *   table *table_create(uint32_t slots, uint32_t entries, uint64_t seed);
 *   void table_destroy(table *);
 *   hb_value *table_find(table *, hb_key);           NULL if the key is absent
 *   hb_value *table_add(table *, hb_key, hb_value);  adds a new key and returns NULL, or finds it
 *   int table_remove(table *, hb_key);               1 if it was there
 *   uint32_t table_sum(table *);                     of value + 1 over all entries
 *   size_t table_size(table *);
 *   size_t table_slots(table *);                     0 if that means nothing
 *
 * For the workload `copy`, define HB_HAS_VALUES and this too:
 *
 *   uint32_t table_values(table *, uint32_t *out);   writes the values in the table's order; returns how many
 *
 * For the workload `clone`, define HB_HAS_CLONE and this:
 *
 *   table *table_clone(table *);                     a new table with the same entries, for table_destroy to free
 *
 * With HB_HAS_LOOK_UP, lookups call this in place of table_find, so that they can do without a branch:
 *
 *   uint32_t table_look_up(table *, hb_key);         the value, or UINT32_MAX
 *
 * With HB_HAS_FIND_MANY, a table of integer keys that counts no probes has its own loop of lookups:
 *
 *   uint32_t table_find_many(table *, const hb_key *, size_t count);   the sum of value + 1 over the keys found
 *
 * With HB_READS_A_COPY, a loop of lookups works on a local copy of `table`, whose fields the compiler can keep in registers.
 *
 * The compiler decides which of these functions to inline, as in any program. With HB_FLATTEN, it is told to inline all that a loop calls.
 */
#pragma GCC system_header
#include "hashbench_session.h"

/* hb_listed is an element of `keys`, and hb_given what the table gets for it. A file with hb_make_keys has its own. */
#ifndef HB_MAKES_KEYS
typedef hb_word hb_listed;
typedef hb_key hb_given;

HB_WRAPPER hb_key hb_key_of(const char *memory, hb_word word) {
#ifdef HB_STRING
  uint32_t length;
  memcpy(&length, memory + word, sizeof length);
  hb_key key = {memory + word + sizeof length, length};
  return key;
#else
  (void)memory;
  return word;
#endif
}
#endif

#define HB_ENTER()                        \
  hb_current = session;                   \
  table *const t = (table *)session->table; \
  const char *const memory = session->memory; \
  (void)memory, (void)keys, (void)count, (void)first_value

#ifdef HB_READS_A_COPY
#define HB_READER(name) table hb_copy = *t, *const name = &hb_copy
#else
#define HB_READER(name) table *const name = t
#endif

#define HB_LISTED(i) ((const hb_listed *)keys)[i]
#define HB_KEY(i) hb_key_of(memory, HB_LISTED(i))

/* With HB_PREFETCH_AHEAD as a number of keys, the bulk loops call table_prefetch(table *, hb_key) that far ahead. */
#ifdef HB_PREFETCH_AHEAD
#define HB_AHEAD(i) if ((i) + HB_PREFETCH_AHEAD < count) table_prefetch(t, HB_KEY((i) + HB_PREFETCH_AHEAD))
#else
#define HB_AHEAD(i)
#endif

#ifdef HB_FLATTEN
#define HB_INLINING __attribute__((flatten))
#else
#define HB_INLINING
#endif
#define HB_LOOP(name) HB_INLINING uint32_t name(hb_session *session, const hb_word *keys, uint32_t count, uint32_t first_value) HB_NOEXCEPT

uint32_t hb_abi(void) HB_NOEXCEPT { return HB_ABI; }

hb_session *hb_open(const char *memory, uint64_t seed, uint32_t huge_pages) HB_NOEXCEPT {
  hb_session *session = (hb_session *)calloc(1, sizeof *session);
  session->memory = memory;
  session->seed = seed;
  session->huge_pages = huge_pages;
  hb_start_operation(session);
  return session;
}

void hb_reset(hb_session *session, uint32_t slots, uint32_t entries) HB_NOEXCEPT {
  hb_current = session;
  if (session->table) table_destroy((table *)session->table);
  session->bytes = session->peak_bytes = session->refusal = 0;
  session->table = table_create(slots, entries, session->seed + session->table_number);
  /* What destroying and making a table probes belongs to no operation. */
  hb_start_operation(session);
}

void hb_close(hb_session *session) HB_NOEXCEPT {
  hb_current = session;
  if (session->table) table_destroy((table *)session->table);
  for (int i = 0; i < HB_KEPT_BLOCKS; i++) free(session->kept[i]);
#ifdef HB_COUNTING
  free(session->lines.entries);
#endif
  hb_current = NULL;
  free(session);
}

uint64_t hb_ask(hb_session *session, uint32_t fact) HB_NOEXCEPT {
  hb_current = session;
  switch (fact) {
    case HB_SIZE: return table_size((table *)session->table);
    case HB_BYTES: return session->bytes;
    case HB_PEAK_BYTES: return session->peak_bytes;
    case HB_SLOTS: return table_slots((table *)session->table);
    case HB_REFUSAL: return session->refusal;
    default: return 0;
  }
}

void hb_count_into(hb_session *session, double *tally, uint64_t budget) HB_NOEXCEPT {
  memset(tally, 0, (4 + HB_HISTOGRAM_BINS) * sizeof *tally);
  session->tally = tally;
  session->budget = budget;
  hb_start_operation(session);
}

HB_WRAPPER void hb_assign(table *t, hb_given key, hb_value value) {
  hb_value *found = table_add(t, key, value);
  if (found) *found = value;
}

HB_WRAPPER uint32_t hb_look_up(table *t, hb_given key) {
#ifdef HB_HAS_LOOK_UP
  return table_look_up(t, key);
#else
  const hb_value *found = table_find(t, key);
  return found ? (uint32_t)*found : UINT32_MAX;
#endif
}

HB_LOOP(hb_insert) {
  HB_ENTER();
  size_t before = table_size(t);
  for (uint32_t i = 0; i < count; i++) {
    HB_AHEAD(i);
    hb_assign(t, HB_KEY(i), first_value + i);
    HB_END_OPERATION();
  }
  return (uint32_t)(table_size(t) - before);
}

HB_LOOP(hb_find) {
  HB_ENTER();
#ifdef HB_HAS_FIND_MANY
  return table_find_many(t, keys, count);
#else
  HB_READER(reader);
  uint32_t sum = count;
  for (uint32_t i = 0; i < count; i++) {
    HB_AHEAD(i);
    sum += hb_look_up(reader, HB_KEY(i));
    HB_END_OPERATION();
  }
  return sum;
#endif
}

HB_LOOP(hb_chain) {
  HB_ENTER();
  HB_READER(reader);
  uint32_t sum = count, value = 0;
  for (uint32_t i = 0; i < count; i++) {
    value = hb_look_up(reader, hb_key_of(memory, HB_LISTED(i) ^ (value >> 31)));
    sum += value;
    HB_END_OPERATION();
  }
  return sum;
}

HB_LOOP(hb_erase) {
  HB_ENTER();
  uint32_t erased = 0;
  for (uint32_t i = 0; i < count; i++) {
    HB_AHEAD(i);
    erased += table_remove(t, HB_KEY(i)) != 0;
    HB_END_OPERATION();
  }
  return erased;
}

HB_LOOP(hb_churn) {
  HB_ENTER();
  uint32_t changes = 0;
  for (uint32_t i = 0; i < count; i += 2) {
    HB_AHEAD(i);
    HB_AHEAD(i + 1);
    changes += table_remove(t, HB_KEY(i)) != 0;
    HB_END_OPERATION();
    changes += !table_add(t, HB_KEY(i + 1), 0);
    HB_END_OPERATION();
  }
  return changes;
}

HB_LOOP(hb_mixed) {
  HB_ENTER();
  uint32_t sum = 0;
  for (uint32_t i = 0; i < count; i += 10) {
    for (uint32_t read = i; read < i + 9; read++) {
      HB_AHEAD(read);
      sum += hb_look_up(t, HB_KEY(read)) + 1;
      HB_END_OPERATION();
    }
    hb_assign(t, HB_KEY(i + 9), first_value++);
    HB_END_OPERATION();
  }
  return sum;
}

HB_LOOP(hb_tally) {
  HB_ENTER();
  uint32_t sum = 0;
  for (uint32_t i = 0; i < count; i++) {
    HB_AHEAD(i);
    hb_value *found = table_add(t, HB_KEY(i), 1);
    sum += found ? (uint32_t)++*found : 1;
    HB_END_OPERATION();
  }
  return sum;
}

HB_LOOP(hb_toggle) {
  HB_ENTER();
  uint32_t added = 0;
  for (uint32_t i = 0; i < count; i++) {
    HB_AHEAD(i);
#ifdef HB_HAS_TOGGLE
    added += table_toggle(t, HB_KEY(i));
#else
    if (!table_remove(t, HB_KEY(i))) added += !table_add(t, HB_KEY(i), 0);
#endif
    HB_END_OPERATION();
  }
  return added;
}

HB_LOOP(hb_iterate) {
  HB_ENTER();
  return table_sum(t);
}

HB_LOOP(hb_trace) {
  HB_ENTER();
  const char *operations = memory + first_value;
  uint32_t sum = 0;
  for (uint32_t i = 0; i < count; i++) {
    if (operations[i] == 0) sum += hb_look_up(t, HB_KEY(i)) + 1;
    else if (operations[i] == 1) hb_assign(t, HB_KEY(i), i);
    else sum += table_remove(t, HB_KEY(i)) != 0;
    HB_END_OPERATION();
  }
  return sum;
}

HB_LOOP(hb_renumber) {
  HB_ENTER();
  (void)t;
  session->table_number = first_value;
  return 0;
}

#ifdef HB_HAS_VALUES
HB_LOOP(hb_values) {
  HB_ENTER();
  return table_values(t, (uint32_t *)keys);
}
#endif

#ifdef HB_HAS_CLONE
HB_LOOP(hb_clone) {
  HB_ENTER();
  table *const copy = table_clone(t);
  /* The compiler must take the copy to be read, or it could leave it unmade. */
  __asm__ volatile("" : : "r"(copy) : "memory");
  const uint32_t size = (uint32_t)table_size(copy);
  if (first_value) session->table = copy;
  table_destroy(first_value ? t : copy);
  return size;
}
#endif

#include "hashbench_maps.h"
