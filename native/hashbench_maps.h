/* The part of hashbench_loops.h that empties a table, and that drives several. A table may also define:
 *
 *   HB_HAS_CLEAR, with  void table_clear(table *);   otherwise it is destroyed, and made again at its smallest
 *   HB_HAS_FIRST, with  int table_first(table *, int remove);   1 if there is a first entry, which it removes if asked
 *   HB_HAS_RESERVE, with  void table_reserve(table *, uint32_t entries);   a table that must grow still does so afterwards
 *   HB_HAS_SHRINK, with  void table_shrink(table *, uint32_t slots);   gives back the slots that it does not need, but keeps these
 *   HB_IN_PLACE, with   void table_construct(table *, uint32_t slots, uint32_t entries, uint64_t seed);
 *                       void table_destruct(table *);
 *
 * With HB_IN_PLACE, several tables lie side by side in one array, as a program's maps do. Otherwise the array holds pointers.
 * A trace's copies are made by table_clone or, with HB_IN_PLACE, by these:
 *
 *   HB_HAS_COPY, with   void table_construct_copy(table *, table *original);
 *   HB_HAS_ASSIGN, with void table_assign(table *, table *original);   otherwise the table is destroyed first
 */
#ifndef HASHBENCH_MAPS_H
#define HASHBENCH_MAPS_H

#ifdef HB_IN_PLACE
typedef table hb_element;
#define HB_ONLY_MAP(session) ((table *)(session)->table)
#define HB_MAP(element) (element)
#define HB_CONSTRUCT(element, ...) table_construct(element, __VA_ARGS__)
#define HB_DESTRUCT(element) table_destruct(element)
#else
typedef table *hb_element;
#define HB_ONLY_MAP(session) ((table **)&(session)->table)
#define HB_MAP(element) (*(element))
#define HB_CONSTRUCT(element, ...) (*(element) = table_create(__VA_ARGS__))
#define HB_DESTRUCT(element) table_destroy(*(element))
#endif

#if defined(HB_IN_PLACE) && defined(HB_HAS_COPY)
#define HB_CONSTRUCT_COPY(element, original) table_construct_copy(element, original)
#elif !defined(HB_IN_PLACE) && defined(HB_HAS_CLONE)
#define HB_CONSTRUCT_COPY(element, original) (*(element) = table_clone(*(original)))
#endif

#define HB_SMALLEST_SLOTS 8

HB_WRAPPER void hb_drop_map(hb_session *session, hb_element *element) {
  HB_DESTRUCT(element);
  HB_CONSTRUCT(element, HB_SMALLEST_SLOTS, 0, session->seed + session->table_number);
}

HB_WRAPPER void hb_clear_map(hb_session *session, hb_element *element) {
  (void)session;
#ifdef HB_HAS_CLEAR
  table_clear(HB_MAP(element));
#else
  hb_drop_map(session, element);
#endif
}

HB_LOOP(hb_clear) {
  HB_ENTER();
  (void)t;
  hb_clear_map(session, HB_ONLY_MAP(session));
  return 0;
}

HB_INLINING void hb_reset_maps(hb_session *session, uint32_t count, uint32_t slots, uint32_t entries) HB_NOEXCEPT {
  hb_current = session;
  hb_element *maps = (hb_element *)session->maps;
  if (session->table) table_destroy((table *)session->table);
  session->table = NULL;
  for (uint32_t i = 0; i < session->map_count; i++) HB_DESTRUCT(maps + i);
  free(session->maps);
  session->maps = NULL;
  session->map_count = count;
  session->refusal = 0;
  hb_start_operation(session);
  if (!count) return;
  size_t alignment = __alignof__(hb_element) < 16 ? 16 : __alignof__(hb_element);
  if (posix_memalign(&session->maps, alignment, count * sizeof *maps)) abort();
  maps = (hb_element *)session->maps;
  for (uint32_t i = 0; i < count; i++) HB_CONSTRUCT(maps + i, slots, entries, session->seed + session->table_number);
}

#ifndef HB_HAS_FIRST
#define HB_FINDS_FIRST 0
#elif !defined(HB_FINDS_FIRST)
#define HB_FINDS_FIRST 1
#endif

HB_LOOP(hb_operands) {
  HB_ENTER();
  (void)t;
  session->operands = (const uint32_t *)(memory + first_value);
  return HB_FINDS_FIRST;
}

HB_LOOP(hb_lives) {
  HB_ENTER();
  (void)t;
#ifndef HB_CONSTRUCT_COPY
  return count ? HB_NOT_COPYABLE : 0;
#elif defined(HB_HAS_COPY_OBSTACLE)
  return count ? table_copy_obstacle(HB_KEY(0)) : 0;
#else
  return 0;
#endif
}

static uint32_t hb_life_step(hb_session *session, hb_element *element, uint32_t event, uint32_t number) {
  const uint32_t size = (uint32_t)table_size(HB_MAP(element));
  (void)number;
  if (event == HB_DROP) hb_drop_map(session, element);
#ifdef HB_HAS_SHRINK
  if (event == HB_SHRINK) table_shrink(HB_MAP(element), number);
#endif
  if (event == HB_DROP || event == HB_SHRINK) return size;
#ifdef HB_HAS_ASSIGN
  if (event == HB_ASSIGN) {
    table_assign(element, (hb_element *)session->maps + number);
    return (uint32_t)table_size(element);
  }
#endif
#ifdef HB_CONSTRUCT_COPY
  HB_DESTRUCT(element);
  HB_CONSTRUCT_COPY(element, (hb_element *)session->maps + number);
#endif
  return (uint32_t)table_size(HB_MAP(element));
}

/* A trace does not say how much of a large value an assignment writes. It is taken to write one field, which here is the number. */
HB_WRAPPER void hb_set_step(table *t, hb_given key, uint32_t number) {
#ifdef HB_WIDE_VALUES
#ifdef HB_HAS_ADD_NUMBER
  hb_value *found = table_add_number(t, key, number);
#else
  /* table_add is given a whole value, which the other tables do not make for a stored key. For a small one, a second search costs more. */
  hb_value *found = sizeof(hb_value) > 128 ? table_find(t, key) : NULL;
  if (!found) found = table_add(t, key, number);
#endif
  if (found) found->words[0] = number;
#else
  hb_assign(t, key, number);
#endif
}

/* Apart from the loop below, so that it does not cost the single-key steps their registers. */
static __attribute__((noinline)) uint32_t hb_whole_step(hb_session *session, hb_element *element, uint32_t operation, uint32_t place) {
  if (operation == HB_STEP_LIFE) return hb_life_step(session, element, session->operands[place] & 3, session->operands[place] >> 2);
#ifdef HB_HAS_FIRST
  if (operation == HB_STEP_FIRST) {
    size_t size = table_size(HB_MAP(element)), kept = session->operands[place];
    if (size <= kept) return (uint32_t)table_first(HB_MAP(element), 0);
    uint32_t found = 0;
    for (; size > kept; size--) found += (uint32_t)table_first(HB_MAP(element), 1);
    return found;
  }
#endif
#ifdef HB_HAS_RESERVE
  if (operation == HB_STEP_RESERVE) table_reserve(HB_MAP(element), session->operands[place]);
#endif
  if (operation == HB_STEP_ITERATE) return table_sum(HB_MAP(element));
  if (operation == HB_STEP_CLEAR) hb_clear_map(session, element);
  return 0;
}

HB_INLINING uint32_t hb_replay(hb_session *session, const hb_word *keys, uint32_t count, uint32_t first_value, uint32_t steps_at) HB_NOEXCEPT {
  hb_current = session;
  const char *const memory = session->memory;
  const uint32_t *const steps = (const uint32_t *)(memory + steps_at);
  hb_element *const maps = session->maps ? (hb_element *)session->maps : HB_ONLY_MAP(session);
  uint32_t sum = 0;
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t operation = steps[i] & 7;
    hb_element *element = maps + (steps[i] >> 3);
    if (operation == HB_STEP_GET) sum += hb_look_up(HB_MAP(element), HB_KEY(i)) + 1;
    else if (operation == HB_STEP_SET) hb_set_step(HB_MAP(element), HB_KEY(i), first_value + i);
    else if (operation == HB_STEP_ERASE) sum += table_remove(HB_MAP(element), HB_KEY(i)) != 0;
    else sum += hb_whole_step(session, element, operation, first_value + i);
    HB_END_OPERATION();
  }
  return sum;
}

uint64_t hb_ask_maps(hb_session *session, uint32_t fact) HB_NOEXCEPT {
  hb_current = session;
  uint64_t sum = 0;
  for (hb_element *element = (hb_element *)session->maps, *end = element + session->map_count; element < end; element++)
    sum += fact == HB_SIZE ? table_size(HB_MAP(element)) : table_slots(HB_MAP(element));
  return sum;
}

#endif
