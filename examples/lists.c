/* Separate chaining with a fixed number of lists, as a table for hashbench. Integer keys. */
#include "hashbench_session.h"

typedef struct node {
  hb_key key;
  hb_value value;
  struct node *next;
} node;

typedef struct {
  node **lists;
  size_t count, size;
} table;

static table *table_create(uint32_t slots, uint32_t entries, uint64_t seed) {
  (void)seed;
  table *t = hb_alloc(sizeof *t);
  /* With 0 entries it is asked to grow from empty. This one cannot, so it starts large. */
  *t = (table){NULL, entries ? slots : 1 << 20, 0};
  t->lists = memset(hb_alloc(t->count * sizeof(node *)), 0, t->count * sizeof(node *));
  return t;
}

/* The link that points at the key's node, or that ends its list. */
static node **link_to(table *t, hb_key key) {
  node **link = &t->lists[(key * 0x9e3779b97f4a7c15 >> 32) & (t->count - 1)];
  for (;; link = &(*link)->next) {
    HB_PROBE_AT(link, sizeof *link);
    if (!*link) return link;
    HB_TOUCH(&(*link)->key, sizeof key);
    if ((*link)->key == key) return link;
  }
}

static hb_value *table_find(table *t, hb_key key) {
  node *found = *link_to(t, key);
  return found ? &found->value : NULL;
}

static hb_value *table_add(table *t, hb_key key, hb_value value) {
  node **link = link_to(t, key);
  if (*link) return &(*link)->value;
  *link = hb_alloc(sizeof(node));
  **link = (node){key, value, NULL};
  t->size++;
  return NULL;
}

static int table_remove(table *t, hb_key key) {
  node **link = link_to(t, key), *found = *link;
  if (!found) return 0;
  *link = found->next;
  hb_free(found);
  t->size--;
  return 1;
}

static uint32_t table_sum(table *t) {
  uint32_t sum = 0;
  for (size_t i = 0; i < t->count; i++) {
    for (node *n = t->lists[i]; n; n = n->next) sum += (uint32_t)n->value + 1;
  }
  return sum;
}

#define HB_HAS_VALUES
static uint32_t table_values(table *t, uint32_t *out) {
  uint32_t count = 0;
  for (size_t i = 0; i < t->count; i++) {
    for (node *n = t->lists[i]; n; n = n->next) out[count++] = (uint32_t)n->value;
  }
  return count;
}

#define HB_HAS_FIRST
static int table_first(table *t, int remove) {
  for (size_t i = 0; i < t->count; i++) {
    if (t->lists[i]) return !remove || table_remove(t, t->lists[i]->key);
  }
  return 0;
}

#define HB_HAS_CLONE
static table *table_clone(table *t) {
  table *copy = table_create((uint32_t)t->count, 1, 0);
  for (size_t i = 0; i < t->count; i++) {
    node **link = &copy->lists[i];
    for (node *n = t->lists[i]; n; n = n->next, link = &(*link)->next) {
      *link = hb_alloc(sizeof(node));
      **link = (node){n->key, n->value, NULL};
    }
  }
  copy->size = t->size;
  return copy;
}

static void table_destroy(table *t) {
  for (size_t i = 0; i < t->count; i++) {
    while (t->lists[i]) table_remove(t, t->lists[i]->key);
  }
  hb_free(t->lists);
  hb_free(t);
}

static size_t table_size(table *t) { return t->size; }
static size_t table_slots(table *t) { return t->count; }

#include "hashbench_loops.h"
