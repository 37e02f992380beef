/* Stands for another tenant of the machine. It is idle half of the time, and in spells of up to 0.2 s it rewrites far more memory
   than any cache holds. Usage: cc -O2 -o neighbour neighbour.c && timeout 120 ./neighbour */
#include <stdlib.h>
#include <time.h>

enum { PIECE = 1 << 18, PIECES = 1024 };

static long spell_ns(void) { return 5000000 + random() % 195000000; }

int main(void) {
  char *volatile memory = malloc((size_t)PIECE * PIECES);
  for (unsigned piece = 0; memory;) {
    clock_t end = clock() + spell_ns() / (1000000000 / CLOCKS_PER_SEC);
    while (clock() < end) {
      char *start = memory + (size_t)(piece++ % PIECES) * PIECE;
      for (int line = 0; line < PIECE; line += 64) start[line] += 1;
    }
    nanosleep(&(struct timespec){.tv_nsec = spell_ns()}, NULL);
  }
  return 1;
}
