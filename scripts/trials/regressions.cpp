// A plain program, with no harness, that confirms what regression-trials.ts plants. It prints one figure of tsl::robin_map.
// Usage: regressions hit | erase | grow | copy | bytes ENTRIES | churned-bytes | dropped-bytes | cleared-bytes
// Its keys are u32, or strings with -DSTRINGS.
#include <malloc.h>
#include <tsl/robin_map.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <random>
#include <string>
#include <vector>

#ifdef STRINGS
using key = std::string;
static key make_key(uint32_t number) { return "customer/number/" + std::to_string(number); }
#else
using key = uint32_t;
static key make_key(uint32_t number) { return number; }
#endif

using map = tsl::robin_map<key, uint32_t>;
static const size_t ENTRIES = 7372;
static std::vector<key> keys(1 << 19);
static volatile size_t sink;

static double heap_bytes() { return double(mallinfo2().uordblks + mallinfo2().hblkhd); }

static map filled(size_t entries, size_t first = 0) {
  map table;
  for (size_t i = 0; i < entries; i++) table[keys[first + i]] = uint32_t(i);
  return table;
}

// The median nanoseconds an entry of `work`, on a map that is filled with other keys each time.
template <class Work> static double median_ns(Work work) {
  std::vector<double> times;
  for (size_t first = 0; first + ENTRIES <= keys.size(); first += ENTRIES) {
    map table = filled(ENTRIES, first);
    auto start = std::chrono::steady_clock::now();
    work(table, first);
    times.push_back(std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count() / ENTRIES);
  }
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

static double timed(const std::string &name) {
  if (name == "hit")
    return median_ns([](map &table, size_t first) {
      size_t sum = 0;
      for (size_t i = 0; i < ENTRIES; i++) sum += table.find(keys[first + i])->second;
      sink = sum;
    });
  if (name == "erase")
    return median_ns([](map &table, size_t first) {
      for (size_t i = 0; i < ENTRIES; i++) table.erase(keys[first + i]);
    });
  if (name == "grow") return median_ns([](map &, size_t first) { sink = filled(ENTRIES, keys.size() - ENTRIES - first).size(); });
  return median_ns([](map &table, size_t first) { sink = map(table).count(keys[first]); });
}

static double weighed(const std::string &name, size_t entries) {
  double before = heap_bytes();
  map table = filled(entries);
  for (size_t i = 0; name == "churned-bytes" && i + entries < keys.size(); i++) table.erase(keys[i]), table[keys[i + entries]] = 0;
  for (size_t i = 0; name == "dropped-bytes" && i < 10000; i++) sink = map(table).count(keys[i]);
  for (size_t i = 0; name == "cleared-bytes" && i < 10000; i++) table.clear();
  return heap_bytes() - before;
}

int main(int count, char **words) {
  std::mt19937 random(1);
  for (key &each : keys) each = make_key(random());
  std::string name = count > 1 ? words[1] : "hit";
  bool is_weighed = name.find("bytes") != std::string::npos;
  std::printf("%g\n", is_weighed ? weighed(name, count > 2 ? std::stoul(words[2]) : ENTRIES) : timed(name));
}
