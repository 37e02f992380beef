// Implements hashbench.h for a class like std::unordered_map. Name it, then include this file:
//
//   template <class Key, class Value> using hb_map = std::unordered_map<Key, Value>;
//   #include "hashbench_map.hpp"
//
// It needs find, end, erase(key), size, and try_emplace or emplace; reserve, bucket_count and
// iteration are used if they are there. Everything allocated with `new` counts as its bytes.
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>

#include "hashbench_session.h"

// The library is linked with -Bsymbolic, so these replace the operators for its own code alone.
void *operator new(size_t bytes) {
  if (void *block = hb_alloc(bytes)) return block;
  throw std::bad_alloc();
}
void *operator new[](size_t bytes) { return operator new(bytes); }
void operator delete(void *block) noexcept { hb_free(block); }
void operator delete[](void *block) noexcept { hb_free(block); }
void operator delete(void *block, size_t) noexcept { hb_free(block); }
void operator delete[](void *block, size_t) noexcept { hb_free(block); }

#ifdef HB_STRING
using hb_stored_key = std::string;
#else
using hb_stored_key = hb_key;
#endif

template <class Map> struct hb_adapter {
  Map map;

#ifdef HB_STRING
  // Reused, so that a lookup allocates nothing.
  std::string scratch;
  const std::string &stored(hb_key key) { return scratch.assign(key.data, key.length); }
  auto sought(hb_key key) -> decltype(auto) {
    if constexpr (requires { map.find(std::string_view()), map.hash_function()(std::string_view()); }) return std::string_view(key.data, key.length);
    else return stored(key);
  }
#else
  hb_key stored(hb_key key) { return key; }
  hb_key sought(hb_key key) { return key; }
#endif

  explicit hb_adapter(uint32_t entries) {
    if constexpr (requires { map.reserve(entries); }) {
      if (entries) map.reserve(entries);
    }
  }

  auto emplace(hb_key key, hb_value value) {
    if constexpr (requires { map.try_emplace(stored(key), value); }) return map.try_emplace(stored(key), value);
    else return map.emplace(stored(key), value);
  }

  // One search, as udb3's own programs do it.
  bool toggle(hb_key key) {
    auto [entry, added] = emplace(key, 0);
    if (added) return true;
    if constexpr (requires { map.erase(entry); }) map.erase(entry);
    else map.erase(stored(key));
    return false;
  }

  uint32_t sum() {
    if constexpr (requires { map.begin(); }) {
      uint32_t sum = 0;
      for (auto &entry : map) sum += static_cast<uint32_t>(entry.second) + 1;
      return sum;
    } else {
      throw std::logic_error("the class has no begin(), which the iterate workload needs");
    }
  }

  size_t slots() {
    if constexpr (requires { map.bucket_count(); }) return map.bucket_count();
    else return 0;
  }
};

using table = hb_adapter<hb_map<hb_stored_key, hb_value>>;

static inline table *table_create(uint32_t, uint32_t entries, uint64_t) { return new table(entries); }
static inline void table_destroy(table *t) { delete t; }
static inline int table_remove(table *t, hb_key key) { return t->map.erase(t->stored(key)) != 0; }
static inline int table_toggle(table *t, hb_key key) { return t->toggle(key); }
static inline uint32_t table_sum(table *t) { return t->sum(); }
static inline size_t table_size(table *t) { return t->map.size(); }
static inline size_t table_slots(table *t) { return t->slots(); }

static inline hb_value *table_find(table *t, hb_key key) {
  auto entry = t->map.find(t->sought(key));
  return entry == t->map.end() ? nullptr : &entry->second;
}

static inline hb_value *table_add(table *t, hb_key key, hb_value value) {
  auto [entry, added] = t->emplace(key, value);
  return added ? nullptr : &entry->second;
}

#define HB_HAS_TOGGLE
#include "hashbench_loops.h"
