// What the programs share. Each names its map MAP<Key, Value>, as in -DMAP=std::unordered_map,
// and prints a checksum and the seconds from making its first map to destroying its last.
#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <random>
#include <string>
#include <unordered_map>
#include <vector>

// It is declared before the maps, and so stops after they are destroyed.
class Stopwatch {
  const std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  mutable uint64_t result = 0;

public:
  int report(uint64_t checksum) const { return result = checksum, 0; }
  ~Stopwatch() {
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
    std::printf("%llu %.6f\n", static_cast<unsigned long long>(result), seconds.count());
  }
};

// Removes a map's first entry, and returns its key and value.
template <class Map> std::pair<uint64_t, uint64_t> take_first(Map &map) {
  const auto first = map.begin();
  const std::pair<uint64_t, uint64_t> entry = {first->first, first->second};
  map.erase(first);
  return entry;
}

// A rank below `count`, where rank r is drawn about 1/r as often as the first.
inline uint32_t skewed(std::mt19937_64 &random, uint32_t count) {
  return static_cast<uint32_t>(std::pow(count, std::uniform_real_distribution<double>()(random))) - 1;
}

// A key that looks random, at a cost that is small beside a map's.
inline uint64_t scrambled(uint64_t number) {
  number = (number + 1) * 0x9e3779b97f4a7c15;
  number = (number ^ number >> 32) * 0xd6e8feb86659fd93;
  return number ^ number >> 32;
}
