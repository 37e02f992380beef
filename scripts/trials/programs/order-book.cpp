// Keeps the open orders of an exchange by their serial number. Recent orders are changed most, and each expires after a while.
#include "program.hpp"

int main() {
  constexpr uint32_t lifetime = 50'000;
  std::mt19937_64 random(6);
  std::vector<uint32_t> ages(400'000);
  for (uint32_t &age : ages) age = skewed(random, 2 * lifetime);

  const Stopwatch stopwatch;
  MAP<uint64_t, uint32_t> quantities;
  uint64_t checksum = 0, serial = 1'000'000;
  for (const uint32_t age : ages) {
    quantities[++serial] = age % 100 + 1;
    if (const auto found = quantities.find(serial - age); found != quantities.end()) checksum += found->second;
    quantities.erase(serial - lifetime);
  }
  return stopwatch.report(checksum);
}
