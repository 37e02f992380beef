// Edits a document's properties, and keeps its last eight versions. Every seventh edit is tried on a copy first.
#include "program.hpp"

int main() {
  const Stopwatch stopwatch;
  MAP<uint32_t, uint32_t> properties, versions[8];
  uint64_t checksum = 0;
  for (uint32_t id = 0; id < 3000; id++) properties[scrambled(id)] = id;
  for (uint32_t edit = 0; edit < 1000; edit++) {
    versions[edit % 8] = properties;
    properties.erase(scrambled(edit));
    properties[scrambled(edit + 3000)] = edit;
    checksum += versions[(edit + 1) % 8].count(scrambled(edit + 2990));
    if (edit % 7 > 0) continue;
    auto trial = properties;
    checksum += trial.erase(scrambled(edit + 5)) + trial.size();
  }
  return stopwatch.report(checksum);
}
