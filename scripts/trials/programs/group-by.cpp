// Answers queries, each of which counts its rows by group in a map of its own. Most queries are tiny, and a few are large.
#include "program.hpp"

int main() {
  const Stopwatch stopwatch;
  uint64_t checksum = 0, row = 0;
  for (uint32_t query = 0; query < 40'000; query++) {
    MAP<uint64_t, uint64_t> counts;
    const uint32_t rows = query % 10'000 == 0 ? 40'000 : 2 + query * 0x9e3779b1 % 19;
    for (uint32_t i = 0; i < rows; i++) ++counts[scrambled(row++ / 2)];
    checksum += counts.size();
  }
  return stopwatch.report(checksum);
}
