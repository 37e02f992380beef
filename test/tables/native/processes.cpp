// A parent and three children, which end in three ways. With an argument, the parent then crashes.
#include <sys/wait.h>
#include <unordered_map>

#include "hashbench_log.hpp"

int main(int count, char **) {
  hashbench::logged<std::unordered_map<int, int>> map;
  for (int key = 0; key < 1000; key++) map[key];
  for (int child = 0; child < 3; child++) {
    if (fork()) continue;
    // Half of these hit, in each child's own copy of the map.
    for (int key = 0; child < 2 && key < 2000; key++) map.count(key), map[key];
    if (child == 0) _exit(0);
    exit(0);
  }
  while (wait(nullptr) > 0) {}
  map.count(1999);
  if (count > 1) abort();
}
