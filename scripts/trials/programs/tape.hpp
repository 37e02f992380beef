// Two stand-ins for a map, which measure a program's time outside it. `recording` notes each answer of a real map,
// and `playing` gives those answers again, in order, without searching. Both use the file that $TAPE names.
// They have only the members that the programs use, for integer values.
#pragma once

#include <cstdlib>
#include <type_traits>

#include "program.hpp"

namespace tape {

inline void write(uint64_t word) {
  static std::FILE *const file = std::fopen(std::getenv("TAPE"), "wb");
  std::fwrite(&word, sizeof word, 1, file);
}

template <class Key, class Value> struct recording : std::unordered_map<Key, Value> {
  using Map = std::unordered_map<Key, Value>;

  auto find(const Key &key) {
    const auto found = Map::find(key);
    write(found == Map::end() ? 0 : found->second + uint64_t{1});
    return found;
  }
  Value &operator[](const Key &key) {
    Value &value = Map::operator[](key);
    write(value);
    return value;
  }
  auto try_emplace(const Key &key, Value value) {
    const auto placed = Map::try_emplace(key, value);
    write(placed.second);
    return placed;
  }
  auto begin() {
    write(Map::size());
    for (auto at = Map::begin(); at != Map::end(); ++at) {
      if constexpr (std::is_integral_v<Key>) write(at->first);
      else write(0);
      write(at->second);
    }
    return Map::begin();
  }
};

template <class Key, class Value> std::pair<uint64_t, uint64_t> take_first(recording<Key, Value> &map) {
  const auto entry = ::take_first<std::unordered_map<Key, Value>>(map);
  write(entry.first), write(entry.second);
  return entry;
}

#ifdef PLAYING
inline const std::vector<uint64_t> words = [] {
  std::FILE *const file = std::fopen(std::getenv("TAPE"), "rb");
  std::fseek(file, 0, SEEK_END);
  std::vector<uint64_t> all(std::ftell(file) / 8);
  std::rewind(file);
  all.resize(std::fread(all.data(), 8, all.size(), file));
  return all;
}();
inline const uint64_t *next = words.data();

template <class Key, class Value> class playing {
  struct Entry {
    std::conditional_t<std::is_integral_v<Key>, Key, uint64_t> first;
    Value second;
  } entry{};

  struct Walk {
    const uint64_t *at, *end;
    Entry operator*() const { return {static_cast<decltype(Entry::first)>(at[0]), static_cast<Value>(at[1])}; }
    void operator++() { at += 2; }
    bool operator!=(const Entry *) const { return at != end; }
  };

  // Keeps the compiler from dropping the work that made the key.
  static void use(const Key &key) {
    if constexpr (std::is_integral_v<Key>) asm volatile("" : : "r"(key));
    else asm volatile("" : : "r"(key.data()) : "memory");
  }

public:
  const Entry *end() const { return nullptr; }
  const Entry *find(const Key &key) {
    use(key);
    entry.second = *next - 1;
    return *next++ ? &entry : nullptr;
  }
  Value &operator[](const Key &key) { return use(key), entry.second = *next++; }
  std::pair<Entry *, bool> try_emplace(const Key &key, Value) { return use(key), std::pair{&entry, *next++ != 0}; }
  void erase(const Key &key) { use(key); }
  void clear() {}
  void swap(playing &) {}
  Walk begin() {
    const uint64_t *const first = next + 1;
    next = first + 2 * *next;
    return {first, next};
  }
};

template <class Key, class Value> std::pair<uint64_t, uint64_t> take_first(playing<Key, Value> &) { return next += 2, std::pair{next[-2], next[-1]}; }
#endif

} // namespace tape
