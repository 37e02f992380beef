// Does seeded random things to one kind of map, and prints its hits, its distinct keys at the end, and a digest of all that it saw.
// With -DPLAIN the map is not logged, and the program must print the same.
#include <cmath>
#include <cstdio>
#include <map>
#include <random>
#include <set>
#include <strings.h>
#include <unordered_map>
#include <unordered_set>

#include "hashbench_log.hpp"

#ifdef PLAIN
template <class Map> using Logged = Map;
#else
template <class Map> using Logged = hashbench::logged<Map>;
#endif

struct Padded {
  uint64_t bytes;
  uint32_t caller;
  bool operator==(const Padded &other) const { return bytes == other.bytes && caller == other.caller; }
};
struct Hinted {
  int id, hint;
  bool operator==(const Hinted &other) const { return id == other.id; }
};
// It points to a text that is freed soon after the key leaves its map.
struct Viewed {
  std::shared_ptr<std::string> text;
  bool operator==(const Viewed &other) const { return *text == *other.text; }
};
struct Weak {
  size_t operator()(const Padded &key) const { return (key.bytes + key.caller) % 5; }
  size_t operator()(const Hinted &key) const { return key.id % 5; }
  size_t operator()(const Viewed &key) const { return key.text->size(); }
  size_t operator()(const std::string &key) const { return key.size(); }
  template <class Part> size_t operator()(const std::pair<Part, Part> &key) const { return std::abs(key.second); }
};
struct AnyCase {
  bool operator()(const std::string &left, const std::string &right) const { return !strcasecmp(left.c_str(), right.c_str()); }
};

static_assert(hashbench::detail::is_self_contained<Padded>() && !hashbench::detail::is_self_contained<Viewed>());
static_assert(!hashbench::detail::is_self_contained<std::pair<std::string_view, int>>());

std::mt19937 chance;
constexpr int KEYS = 60;

template <class Map, class MakeKey> void run(MakeKey make) {
  Logged<Map> map;
  std::set<int> named;
  const auto key = [&] { return make(*named.insert(chance() % KEYS).first); };
  const auto entry = [&] {
    if constexpr (std::is_same_v<typename Map::key_type, typename Map::value_type>) return key();
    else return typename Map::value_type(key(), 1);
  };
  size_t hits = 0, digest = 0;
  for (int step = 0; step < 3000; step++) {
    size_t seen = 0;
    switch (chance() % 14) {
    case 0: case 1: map.insert(entry()); break;
    case 2: map.emplace_hint(map.end(), entry()); break;
    case 3: map.insert({entry(), entry(), entry()}); break;
    case 4: hits += (seen = map.count(key())) > 0; break;
    case 5: hits += map.find(key()) != map.end(); break;
    case 6: seen = map.erase(key()); break;
    case 7: if (!map.empty()) seen = map.erase(map.begin()) == map.end(); break;
    case 8: {
      // Extracting one of several equal keys finds it, and leaves it there.
      const auto wanted = key();
      const size_t count = map.count(wanted);
      hits += (count > 0) + (count > 1);
      if (auto node = map.extract(wanted); node && chance() % 2) map.insert(std::move(node));
      break;
    }
    case 9: {
      Logged<Map> other = {entry(), entry()};
      map.merge(other);
      seen = other.size();
      other.clear();
      break;
    }
    case 10: if (chance() % 9 == 0) seen = std::erase_if(map, [](const auto &) { return chance() % 3 == 0; }); break;
    case 11: if (chance() % 9 == 0) { Logged<Map> copy = {map.begin(), map.end()}; map = std::move(copy); } break;
    case 13: if (chance() % 9 == 0) { Logged<Map> copy = map; copy.insert(entry()); map = copy; } break;
    case 12: if (chance() % 30 == 0) map.erase(map.begin(), map.end()); break;
    }
    digest = 31 * digest + 7 * seen + map.size();
  }
  size_t size = 0;
  for (int number = 0; number < KEYS; number++) size += map.count(make(number)) > 0;
  std::printf("%zu %zu %zu\n", hits + size, size, digest);
}

int main(int, char **words) {
  chance.seed(std::atoi(words[2]));
  const std::string kind = words[1];
  const auto spelled = [](int number) { return (chance() % 2 ? "key" : "KEY") + std::to_string(number); };
  static_assert(std::is_same_v<Logged<std::unordered_set<int>>::hasher, std::hash<int>>);
  if (kind == "padded") run<std::unordered_map<Padded, int, Weak>>([](int number) { return Padded{number / 8u, number % 8u}; });
  if (kind == "hinted") run<std::unordered_set<Hinted, Weak>>([](int number) { return Hinted{number, int(chance())}; });
  if (kind == "floats") run<std::unordered_set<std::pair<float, float>, Weak>>([](int number) { return std::pair<float, float>(number / 8, number % 8 ? number % 8 : chance() % 2 ? 0.f : -0.f); });
  if (kind == "packed") run<std::map<std::pair<int, int>, int>>([](int number) { return std::pair(number / 8 - 4, number % 8 - 4); });
  if (kind == "any-case") run<std::unordered_map<std::string, int, Weak, AnyCase>>(spelled);
  if (kind == "viewed") run<std::unordered_set<Viewed, Weak>>([](int number) { return Viewed{std::make_shared<std::string>(std::to_string(number))}; });
  if (kind == "multi") run<std::unordered_multiset<int>>([](int number) { return number; });
}
