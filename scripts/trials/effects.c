/* c-linear, with a planted effect of each setting: lookups take SMALL_PAGES times as long in a process that may not have huge pages,
 * and COPIES times as long if another copy looked keys up meanwhile. The copies see each other through the file COUNTERS. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>
#define HASH_MIX
#define hb_find usual_find
#include "../../native/peers/linear.c"
#undef hb_find

/* Each processor counts its steps on a cache line of its own. */
enum { PROCESSORS = 1024 };
static volatile struct { uint64_t steps, padding[15]; } *counters;
static int processors;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e9 + time.tv_nsec;
}

static uint64_t steps_of_others(int own) {
  uint64_t steps = 0;
  for (int other = 0; other < processors; other++) steps += other == own ? 0 : counters[other].steps;
  return steps;
}

/* The time of a lookup is set by the clock, so that the machine's own effects do not add to the planted ones. */
HB_BULK(hb_find) {
  if (!counters) {
    counters = mmap(NULL, PROCESSORS * sizeof *counters, PROT_READ | PROT_WRITE, MAP_SHARED, open(COUNTERS, O_RDWR), 0);
    processors = (int)sysconf(_SC_NPROCESSORS_CONF);
  }
  const double start = now();
  const int own = sched_getcpu();
  const double ns = 100.0 * count * (prctl(PR_GET_THP_DISABLE, 0, 0, 0, 0) ? SMALL_PAGES : 1);
  const uint64_t before = steps_of_others(own);
  const uint32_t sum = usual_find(session, keys, count, first_value);
  while (now() < start + ns) counters[own].steps++;
  if (steps_of_others(own) != before) {
    while (now() < start + COPIES * ns) counters[own].steps++;
  }
  return sum;
}
