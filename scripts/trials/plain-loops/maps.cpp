// Plain loops on C++ maps, with no harness. Usage: maps MAP KEYS ENTRIES WORKLOAD...
// KEYS is u32, or a file with a string on each line. It prints the median nanoseconds an operation of each workload.
#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <random>
#include <string>
#include <tsl/robin_map.h>
#include <unordered_map>
#include <vector>

constexpr size_t OPERATIONS = 1 << 19;
constexpr int PASSES = 3;
std::mt19937 generator(std::random_device{}());
volatile size_t sink;

template <class Work> __attribute__((noinline)) double nanoseconds(Work work) {
  auto start = std::chrono::steady_clock::now();
  sink = work();
  return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count();
}

template <class Map, class Keys> size_t fill(Map &map, const Keys &keys) {
  for (uint32_t i = 0; i < keys.size(); i++) map[keys[i]] = i;
  return map.size();
}

// The first `entries` of the keys are stored, and the rest are absent.
template <class Map, class Keys> double lookups(const Keys &all, size_t entries, bool hits) {
  Map map;
  map.reserve(entries);
  fill(map, Keys(all.begin(), all.begin() + entries));
  Keys queries;
  queries.reserve(OPERATIONS);
  while (queries.size() < OPERATIONS) queries.push_back(all[hits ? generator() % entries : entries + generator() % (all.size() - entries)]);
  std::vector<double> times;
  for (int pass = 0; pass < PASSES; pass++)
    times.push_back(nanoseconds([&] {
      size_t sum = 0;
      for (const auto &key : queries)
        if (auto entry = map.find(key); entry != map.end()) sum += entry->second;
      return sum;
    }));
  std::sort(times.begin(), times.end());
  return times[PASSES / 2] / OPERATIONS;
}

// Each table gets other keys, or the branch predictor would learn a small one.
template <class Map, class Keys> double wholes(const Keys &all, size_t entries, const std::string &workload) {
  std::vector<Keys> sets, shuffled;
  for (size_t from = 0; from + entries <= all.size() && from < OPERATIONS; from += entries) {
    sets.emplace_back(all.begin() + from, all.begin() + from + entries);
    if (workload != "delete") continue;
    Keys order = sets.back();
    std::shuffle(order.begin(), order.end(), generator);
    shuffled.push_back(order);
  }
  std::vector<double> times;
  for (size_t pass = 0; pass < std::max<size_t>(PASSES, sets.size()); pass++) {
    Map map;
    if (workload != "grow") map.reserve(entries);
    double time = nanoseconds([&] { return fill(map, sets[pass % sets.size()]); });
    if (workload == "delete")
      time = nanoseconds([&] {
        size_t erased = 0;
        for (const auto &key : shuffled[pass % sets.size()]) erased += map.erase(key);
        return erased;
      });
    if (workload == "iterate")
      time = nanoseconds([&] {
        size_t sum = 0;
        for (const auto &entry : map) sum += entry.second;
        return sum;
      });
    times.push_back(time);
  }
  std::sort(times.begin(), times.end());
  return times[times.size() / 2] / entries;
}

template <class Map, class Keys> double measure(const Keys &all, size_t entries, const std::string &workload) {
  return workload == "hit" || workload == "miss" ? lookups<Map>(all, entries, workload == "hit") : wholes<Map>(all, entries, workload);
}

template <class Key> void print(const std::vector<Key> &all, int count, char **words) {
  std::string map = words[1];
  size_t entries = std::stoul(words[3]);
  for (int i = 4; i < count; i++)
    std::printf("%f\n", map == "std"     ? measure<std::unordered_map<Key, uint32_t>>(all, entries, words[i])
                        : map == "boost" ? measure<boost::unordered_flat_map<Key, uint32_t>>(all, entries, words[i])
                                         : measure<tsl::robin_map<Key, uint32_t>>(all, entries, words[i]));
}

int main(int count, char **words) {
  if (std::string(words[2]) == "u32") {
    std::vector<uint32_t> all(std::stoul(words[3]) + OPERATIONS);
    for (auto &key : all) key = generator();
    print(all, count, words);
  } else {
    std::vector<std::string> all;
    std::ifstream file(words[2]);
    for (std::string key; file >> key;) all.push_back(key);
    print(all, count, words);
  }
}
