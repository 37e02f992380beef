// Uses each member of a logged MAP. loggers.test.js has the trace that it must write.
#include <algorithm>
#include <cassert>
#include <memory>
#include <unordered_map>
#include <unordered_set>

#include "hashbench_log.hpp"

template <class Key, class Value = int> using Logged = hashbench::logged<MAP<Key, Value>>;

struct PairHash {
  size_t operator()(const std::pair<int, int> &pair) const { return pair.first ^ pair.second; }
};

void members() {
  Logged<long> map(16);
  const auto &view = map;
  map.reserve(100);
  ++map[-1];
  assert(map.insert({2, 20}).second && !map.emplace(2, 21).second && map.try_emplace(3, 30).second);
  assert(!map.insert_or_assign(3, 31).second && !map.insert(std::make_pair(3, 0)).second);
  assert(view.at(3) == 31 && view.count(4) == 0 && map.contains(2) && map.size() == 3);
  int sum = 0;
  for (const auto &[key, value] : view) sum += value;
  assert(sum == 52 && map.begin() != view.end());
  Logged<long>::const_iterator found = map.find(2);
  map.erase(found);
  assert(map.erase(3) == 1);
  for (auto place = map.begin(); place != map.end();) place = map.erase(place);
  map.clear();
}

void lives() {
  Logged<int> first{{1, 1}}, second;
  std::swap(first, second);
  second[2];
  second.erase(1);
  { Logged<int> copy = second; }
  first[3];
  first = std::move(second);
  first.find(2);
  std::vector<Logged<int, std::unique_ptr<int>>> many(1);
  many[0].try_emplace(4, std::make_unique<int>());
  many.resize(50);
  many[0].count(4);
}

void keys() {
  // These three keys have one hash, and must still be told apart.
  hashbench::logged<MAP<std::pair<int, int>, int, PairHash>> pairs;
  for (int step = 0; step < 3; step++) pairs[{step, step}];
  Logged<std::string> words;
  for (const char *word : {"007", "7", "", " a,\"b\"", "two\nlines", "caf\xc3\xa9", "\xff", "\\xff"}) words[word];
  hashbench::logged<std::unordered_set<std::string>> seen;
  seen.insert("7");
}

int main(int, char **words) { (words[1][0] == 'm' ? members : words[1][0] == 'l' ? lives : keys)(); }
