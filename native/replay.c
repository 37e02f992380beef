/* Makes a recorded list of calls to a table's library, alone in a process.
 *
 *   replay LIBRARY SEED MEMORY_BYTES SCRIPT WEIGHTS < the memory that holds the keys
 *
 * A line of the script is a function, where its keys are, their count, first_value, one more number, the answer that it gave
 * (or -1) and whether it is timed. Valgrind counts inside hb_timed_call. With -DWEIGH, weigh.h counts memory, and
 * WEIGHTS gets a line for each hb_weigh in the script, and one for its end.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The objects that a library makes of its keys are not the table's memory. */
static int is_making_keys;

#ifdef WEIGH
#include "weigh.h"
#endif

typedef uint32_t bulk(void *session, const void *keys, uint32_t count, uint32_t first_value, uint32_t steps);

static void fail(const char *why) {
  fprintf(stderr, "%s\n", why);
  _Exit(1);
}

static void *function(void *library, const char *name) {
  void *found = dlsym(library, name);
  if (!found) fail(dlerror());
  return found;
}

__attribute__((noinline, visibility("default"))) uint32_t hb_timed_call(bulk *call, void *session, const void *keys, uint32_t count, uint32_t value, uint32_t steps) {
  /* Keeps the call from becoming a jump, which Valgrind might not see the end of. */
  volatile uint32_t answer = call(session, keys, count, value, steps);
  return answer;
}

/* Aligning and loading leave holes in the heap, whose sizes depend on paths. A block that gets the last of one would weigh more. */
static void fill_holes(void) {
  /* A large request makes malloc give up its lists of small freed blocks. */
  char *volatile last = malloc(4096);
  for (int in_a_row = 0, blocks = 0; in_a_row < 160 && blocks < 4096; blocks++) {
    char *volatile block = malloc(16);
    in_a_row = (uintptr_t)block - (uintptr_t)last <= 32 ? in_a_row + 1 : 0;
    last = block;
  }
}

int main(int count, char **words) {
  if (count != 6) fail("usage: replay LIBRARY SEED MEMORY_BYTES SCRIPT WEIGHTS");
  uint64_t seed = strtoull(words[2], NULL, 10);
  size_t bytes = strtoull(words[3], NULL, 10);
  char *memory, name[32], buffer[BUFSIZ];
  if (posix_memalign((void **)&memory, 4096, bytes + 4096) || fread(memory, 1, bytes, stdin) != bytes) fail("no room for the keys");
  FILE *script = fopen(words[4], "r");
  if (!script) fail("no script");
  setvbuf(script, buffer, _IOFBF, sizeof buffer);

#ifdef WEIGH
  before_loading(words[1]);
#endif
  void *library = dlopen(words[1], RTLD_NOW);
  if (!library) fail(dlerror());
  is_making_keys = 1;
  void *(*make_keys)(const char *, const void *, uint32_t) = dlsym(library, "hb_make_keys");
  while (dlerror()) continue;
  fill_holes();
  is_making_keys = 0;
  void *session = ((void *(*)(const char *, uint64_t, uint32_t))function(library, "hb_open"))(memory, seed, 0);
#ifdef WEIGH
  after_opening(library, session, memory, seed);
#endif

  uint32_t address, keys, value, more, is_timed;
  int64_t recorded;
  while (fscanf(script, "%31s %" SCNu32 " %" SCNu32 " %" SCNu32 " %" SCNu32 " %" SCNd64 " %" SCNu32, name, &address, &keys, &value, &more, &recorded, &is_timed) == 7) {
    int is_reset = !strncmp(name, "hb_reset", 8);
#ifdef WEIGH
    if (!strcmp(name, "hb_weigh")) {
      write_weights(words[5]);
      continue;
    }
    before_call(is_reset, is_timed);
#endif
    if (!strcmp(name, "hb_reset_maps")) {
      void (*reset)(void *, uint32_t, uint32_t, uint32_t) = (void (*)(void *, uint32_t, uint32_t, uint32_t))function(library, name);
      if (is_timed) hb_timed_call((bulk *)reset, session, (const void *)(uintptr_t)more, keys, value, 0);
      else reset(session, more, keys, value);
    } else if (is_reset) {
      ((void (*)(void *, uint32_t, uint32_t))function(library, name))(session, keys, value);
    } else if (!strcmp(name, "hb_reorder")) {
      /* As src/workloads/copy.ts: the list of values at `address` becomes the keys of those numbers from `value`. */
      static const size_t widths[] = {4, 8, 4, 16};
      size_t width = widths[((uint32_t(*)(void))function(library, "hb_abi"))() & 3];
      for (uint32_t i = keys; i-- > 0;) memcpy(memory + address + i * width, memory + value + ((uint32_t *)(memory + address))[i] * width, width);
    } else {
      bulk *call = (bulk *)function(library, name);
      is_making_keys = 1;
      void *made = make_keys && keys ? make_keys(memory, memory + address, keys) : NULL, *list = made ? made : memory + address;
      is_making_keys = 0;
      uint32_t answer = is_timed ? hb_timed_call(call, session, list, keys, value, more) : call(session, list, keys, value, more);
      is_making_keys = 1;
      if (made) ((void (*)(void *))function(library, "hb_free_keys"))(made);
      is_making_keys = 0;
      if (recorded >= 0 && answer != recorded) fail("another answer than in the timed process");
    }
  }
#ifdef WEIGH
  write_weights(words[5]);
#endif
  _Exit(0);
}
