// Plain loops on a C++ map, with no harness. Build it with -DMAP=std::unordered_map or the like, and -DU32, -DU64, -DU128 or -DSTRING.
// Usage: maps WORKLOAD ENTRIES. It prints the mean nanoseconds an operation, after a pass that warms up.
#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <chrono>
#include <cstdio>
#include <numeric>
#include <random>
#include <string>
#include <thread>
#include <tsl/robin_map.h>
#include <unordered_map>
#include <vector>

#include "called.hpp"

#if defined(STRING)
using Key = std::string;
#elif defined(U128)
struct Key {
  uint64_t low, high;
  bool operator==(const Key &) const = default;
};
size_t hash_value(const Key &key) {
  auto product = static_cast<unsigned __int128>(key.low ^ 0xa0761d6478bd642f) * (key.high ^ 0xe7037ed1a0b428db);
  return product ^ product >> 64;
}
template <> struct std::hash<Key> {
  size_t operator()(const Key &key) const noexcept { return hash_value(key); }
};
#elif defined(U64)
using Key = uint64_t;
#else
using Key = uint32_t;
#endif
using Keys = std::vector<Key>;
using Map = MAP<Key, std::conditional_t<sizeof(Key) == 8 || sizeof(Key) == 16, uint64_t, uint32_t>>;

constexpr size_t OPERATIONS = 1 << 19;
constexpr int PASSES = 3;
std::mt19937_64 generator(std::random_device{}());
volatile size_t sink;

// A string is like hashbench's own: 8 to 24 letters.
static Key random_key() {
#if defined(STRING)
  Key key(8 + generator() % 17, ' ');
  for (auto &letter : key) letter = 'a' + generator() % 26;
  return key;
#elif defined(U128)
  return {generator(), generator()};
#else
  return generator();
#endif
}

template <class Make> static Keys list_of(size_t count, Make make) {
  Keys keys;
  keys.reserve(count);
  while (keys.size() < count) keys.push_back(make());
  return keys;
}

template <class Work> __attribute__((noinline)) double nanoseconds(Work work) {
  auto start = std::chrono::steady_clock::now();
  sink = work();
  return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count();
}

static double warm_mean(const std::vector<double> &times) { return std::accumulate(times.begin() + 1, times.end(), 0.0) / (times.size() - 1); }

static size_t fill(Map &map, const Keys &keys) {
  for (uint32_t i = 0; i < keys.size(); i++) map[keys[i]] = i;
  return map.size();
}

// Each pass has other queries. A list that came again would find the lines that it had left in the last-level cache.
static double lookups(size_t entries, bool hits) {
  Keys stored = list_of(entries, random_key);
  Map map;
  map.reserve(entries);
  fill(map, stored);
  std::vector<Keys> lists;
  while (lists.size() < PASSES) lists.push_back(list_of(OPERATIONS, [&] { return hits ? stored[generator() % entries] : random_key(); }));
  std::vector<double> times;
  for (const auto &queries : lists)
    times.push_back(nanoseconds([&] {
      size_t sum = 0;
      for (const auto &key : queries)
        if (auto entry = map.find(key); entry != map.end()) sum += entry->second;
      return sum;
    }));
  return warm_mean(times) / OPERATIONS;
}

// Each table gets other keys, or the branch predictor would learn a small one.
static double wholes(size_t entries, const std::string &workload) {
  std::vector<Keys> sets, shuffled;
  while (sets.size() * entries < OPERATIONS) {
    sets.push_back(list_of(entries, random_key));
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
    if (workload == "clone")
      time = nanoseconds([&] {
        Map copy = map;
        asm volatile("" : : "r"(&copy) : "memory");
        return copy.size();
      });
    times.push_back(time);
  }
  return warm_mean(times) / entries;
}

int main(int, char **words) {
#ifdef THREADED
  std::thread([] {}).join();
#endif
  std::string workload = words[1];
  size_t entries = std::stoul(words[2]);
  std::printf("%f\n", workload == "hit" || workload == "miss" ? lookups(entries, workload == "hit") : wholes(entries, workload));
}
