// A server's connections come in bursts. After each, it gives back the map's room, and polls the few that stay.
#include "program.hpp"

int main() {
  const Stopwatch stopwatch;
  MAP<uint64_t, uint64_t> connections;
  uint64_t checksum = 0;
  for (uint64_t first = 0; first < 200'000; first += 50'000) {
    for (uint64_t id = first; id < first + 50'000; id++) connections[scrambled(id)] = id;
    for (uint64_t id = first + 100; id < first + 50'000; id++) connections.erase(scrambled(id));
    connections.rehash(0);
    for (int poll = 0; poll < 1000; poll++)
      for (const auto &connection : connections) checksum += connection.second;
  }
  return stopwatch.report(checksum);
}
