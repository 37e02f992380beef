// Works through a list of tasks that is kept in a map, always taking the first. A task may give rise to another.
#include "program.hpp"

int main() {
  const Stopwatch stopwatch;
  MAP<uint32_t, uint32_t> tasks;
  uint64_t checksum = 0;
  for (uint32_t batch = 0; batch < 12; batch++) {
    uint32_t waiting = 0;
    // Multiplying by an odd number keeps the ids distinct.
    const auto add = [&](uint32_t number) { tasks[(batch << 20 | number) * 0x9e3779b1] = number, waiting++; };
    for (uint32_t number = 0; number < 8000; number++) add(number);
    for (; waiting > 0; waiting--) {
      const auto [id, number] = take_first(tasks);
      checksum += id ^ number;
      if (number < 4000) add(number + 8000);
    }
  }
  return stopwatch.report(checksum);
}
