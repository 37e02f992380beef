// Makes each call of std::unordered_map on a logged map, in a process of its own.
#include <algorithm>
#include <memory_resource>
#include <unordered_map>

#include "hashbench_log.hpp"

using Plain = std::unordered_map<int, int>;
using Map = hashbench::logged<Plain>;
using Entries = std::vector<std::pair<const int, int>>;

struct Record {
  char bytes[256];
};

struct OwnHash {
  size_t operator()(int key) const { return key; }
};

// Each call finds the keys 1 to 6 in `map`, and 7 in `other`. A map that it makes is never destroyed, unless it says so.
#define CALL(...) {#__VA_ARGS__, []([[maybe_unused]] Map &map, [[maybe_unused]] Map &other, [[maybe_unused]] Entries &entries) { (void)(__VA_ARGS__); }}

const std::pair<const char *, void (*)(Map &, Map &, Entries &)> calls[] = {
#include "calls.inc"
};

int main(int count, char **words) {
  Map &map = *new Map{{1, 1}, {2, 2}, {3, 3}, {4, 4}, {5, 5}, {6, 6}};
  Map &other = *new Map{{7, 7}};
  Entries entries{{8, 8}, {8, 9}};
  if (count == 2) calls[std::atoi(words[1])].second(map, other, entries);
}
