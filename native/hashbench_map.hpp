// Implements hashbench.h for a class like std::unordered_map. Name it, then include this file:
//
//   template <class Key, class Value> using hb_map = std::unordered_map<Key, Value>;
//   #include "hashbench_map.hpp"
//
// Each operation goes through the cheapest member that the class has for it; hb_adapter lists them in that order.
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "hashbench_session.h"

// The library is linked with -Bsymbolic, so these replace the operators for its own code alone. See HB_LARGE_BYTES.
__attribute__((weak)) void *operator new(size_t bytes, std::align_val_t alignment) {
  void *block = nullptr;
  size_t wanted = static_cast<size_t>(alignment);
  if (bytes >= HB_LARGE_BYTES && wanted <= HB_ALIGNMENT) block = hb_alloc(bytes);
  else if (posix_memalign(&block, wanted < sizeof block ? sizeof block : wanted, bytes ? bytes : 1)) block = nullptr;
  return block ? block : throw std::bad_alloc();
}
__attribute__((weak)) void *operator new[](size_t bytes, std::align_val_t alignment) { return operator new(bytes, alignment); }
__attribute__((weak)) void operator delete(void *block, std::align_val_t) noexcept { hb_free(block); }
__attribute__((weak)) void operator delete[](void *block, std::align_val_t) noexcept { hb_free(block); }
__attribute__((weak)) void operator delete(void *block, size_t, std::align_val_t) noexcept { hb_free(block); }
__attribute__((weak)) void operator delete[](void *block, size_t, std::align_val_t) noexcept { hb_free(block); }

#ifdef HB_STRING
using hb_stored_key = std::string;
#else
using hb_stored_key = hb_key;
#endif

#ifdef HB_SAME_HASH
#include "hashbench_same_hash.hpp"
#else
using hb_chosen_map = hb_map<hb_stored_key, hb_value>;
#endif

// The value at an iterator or a pointer. tsl's `second` is const, though the value itself is not.
template <class Entry> hb_value *hb_value_at(Entry &&entry) {
  if constexpr (requires { &entry->second; }) return const_cast<hb_value *>(&entry->second);
  else if constexpr (requires { &(*entry).second; }) return const_cast<hb_value *>(&(*entry).second);
  else if constexpr (requires { &entry.value(); }) return const_cast<hb_value *>(&entry.value());
  else if constexpr (requires { &entry->value; }) return const_cast<hb_value *>(&entry->value);
  else if constexpr (requires { const_cast<hb_value *>(&*entry); }) return const_cast<hb_value *>(&*entry);
  else static_assert(sizeof(Entry) == 0, "hashbench: what the class's find() returns has no member `second` or `value()` for the value.");
}

// What an insertion returns when it leaves an existing entry alone: where the entry is, and whether it is new.
template <class Result> concept hb_placed = requires(Result result) { *result.first, static_cast<bool>(result.second); };

// Google's maps need keys that mark empty and deleted slots. A class derived from one is taken to set its own.
template <class Map> constexpr bool hb_needs_marks = false;
template <template <class, class, class, class, class> class Map, class K, class V, class H, class E, class A>
constexpr bool hb_needs_marks<Map<K, V, H, E, A>> = requires(Map<K, V, H, E, A> map, K key) { map.set_deleted_key(key); };

template <class Map> struct hb_adapter {
  Map map;
  // Entries whose keys are the marks.
  hb_value marked[2];
  bool is_marked[2] = {};

#ifdef HB_STRING
  // Reused, so that a lookup allocates nothing.
  std::string scratch;
  const std::string &stored(hb_key key) { return scratch.assign(key.data, key.length); }
  auto sought(hb_key key) -> decltype(auto) {
    if constexpr (requires { map.find(std::string_view()), map.hash_function()(std::string_view()); }) return std::string_view(key.data, key.length);
    else return stored(key);
  }
  // No UTF-8 has these bytes.
  static std::string mark(int which) { return which ? "\xff" : "\xfe"; }
  static int mark_of(hb_key) { return -1; }
#else
  hb_key stored(hb_key key) { return key; }
  hb_key sought(hb_key key) { return key; }
  static hb_key mark(int which) { return ~hb_key{1} + which; }
  // LLVM's DenseMap takes the same two keys for itself.
  static int mark_of(hb_key key) {
    constexpr bool has_marks = hb_needs_marks<Map> || requires(Map other) { other.getPointerIntoBucketsArray(); };
    return has_marks && __builtin_expect(key >= mark(0), 0) ? static_cast<int>(key & 1) : -1;
  }
#endif

  explicit hb_adapter(uint32_t entries) {
    if constexpr (hb_needs_marks<Map>) {
      if constexpr (requires { map.set_empty_key(mark(0)); }) map.set_empty_key(mark(0));
      map.set_deleted_key(mark(1));
    }
    if (!entries) return;
    if constexpr (requires { map.reserve(entries); }) map.reserve(entries);
    else if constexpr (requires { map.bucket_count(), map.resize(entries); }) map.resize(entries);
    else if constexpr (requires { map.rehash(entries); }) map.rehash(entries);
  }

  size_t own_size() {
    if constexpr (requires { map.size(); }) return map.size();
    else static_assert(sizeof(Map) == 0, "hashbench: the class has no size().");
  }

  size_t size() { return own_size() + is_marked[0] + is_marked[1]; }

  hb_value *find(hb_key key) {
    if (int which = mark_of(key); which >= 0) return is_marked[which] ? &marked[which] : nullptr;
    if constexpr (requires { map.find(sought(key)) == map.end(); }) {
      auto entry = map.find(sought(key));
      return entry == map.end() ? nullptr : hb_value_at(entry);
    } else if constexpr (requires { !map.find(sought(key)), *map.find(sought(key)); }) {
      auto entry = map.find(sought(key));
      return entry ? hb_value_at(entry) : nullptr;
    } else if constexpr (requires(typename Map::accessor entry) { map.find(entry, stored(key)); }) {
      typename Map::accessor entry;
      return map.find(entry, stored(key)) ? hb_value_at(entry) : nullptr;
    } else if constexpr (requires(void use(hb_value &)) { map.update_fn(stored(key), use); }) {
      hb_value *found = nullptr;
      map.update_fn(stored(key), [&](hb_value &value) { found = &value; });
      return found;
    } else {
      static_assert(sizeof(Map) == 0, "hashbench: the class has no find(key) that gives an iterator or a pointer.");
    }
  }

  // One search that adds the key or finds it, if the class has such a member.
  auto place(hb_key key, hb_value value) {
    using pair = std::pair<const hb_stored_key, hb_value>;
    if constexpr (requires { { map.try_emplace(stored(key), value) } -> hb_placed; }) return map.try_emplace(stored(key), value);
    else if constexpr (requires { { map.emplace(stored(key), value) } -> hb_placed; }) return map.emplace(stored(key), value);
    else if constexpr (requires { { map.insert(pair(stored(key), value)) } -> hb_placed; }) return map.insert(pair(stored(key), value));
    else if constexpr (requires { { map.insert({stored(key), value}) } -> hb_placed; }) return map.insert({stored(key), value});
  }

  hb_value *add(hb_key key, hb_value value) {
    if (int which = mark_of(key); which >= 0) {
      if (std::exchange(is_marked[which], true)) return &marked[which];
      marked[which] = value;
    } else if constexpr (!std::is_void_v<decltype(place(key, value))>) {
      auto placed = place(key, value);
      if (!placed.second) return hb_value_at(placed.first);
    } else if constexpr (requires { { map[stored(key)] } -> std::same_as<hb_value &>; }) {
      size_t before = own_size();
      hb_value &entry = map[stored(key)];
      if (own_size() == before) return &entry;
      entry = value;
    } else {
      if (hb_value *found = find(key)) return found;
      if constexpr (requires { map.emplace(stored(key), value); }) map.emplace(stored(key), value);
      else if constexpr (requires { map.insert(stored(key), value); }) map.insert(stored(key), value);
      else if constexpr (requires { map.insert({stored(key), value}); }) map.insert({stored(key), value});
      else if constexpr (requires { map.insert_or_assign(stored(key), value); }) map.insert_or_assign(stored(key), value);
      else static_assert(sizeof(Map) == 0, "hashbench: the class has no try_emplace(), emplace(), insert() or operator[] to add an entry with.");
    }
    return nullptr;
  }

  auto erase(const hb_stored_key &key) {
    if constexpr (requires { map.erase(key); }) return map.erase(key);
    else if constexpr (requires { map.remove(key); }) return map.remove(key);
    else if constexpr (requires { map.unsafe_erase(key); }) return map.unsafe_erase(key);
    else if constexpr (requires { map.erase(map.find(key)); }) {
      auto entry = map.find(key);
      return entry != map.end() && (map.erase(entry), true);
    } else static_assert(sizeof(Map) == 0, "hashbench: the class has no erase(key) or remove(key).");
  }

  bool remove(hb_key key) {
    if (int which = mark_of(key); which >= 0) return std::exchange(is_marked[which], false);
    if constexpr (std::is_integral_v<decltype(erase(stored(key)))>) return erase(stored(key)) != 0;
    else {
      size_t before = own_size();
      erase(stored(key));
      return own_size() != before;
    }
  }

  // One search where the class allows, as udb3's own programs do it.
  bool toggle(hb_key key) {
    if constexpr (requires { map.erase(place(key, 0).first); }) {
      if (mark_of(key) < 0) {
        auto placed = place(key, 0);
        if (!placed.second) map.erase(placed.first);
        return placed.second;
      }
    }
    return !remove(key) && !add(key, 0);
  }

  // Returns false if the class cannot be iterated over.
  template <class Visit> bool each_value(Visit visit) {
    auto walk = [&](auto &&entries) {
      for (auto entry = entries.begin(), end = entries.end(); entry != end; ++entry) visit(static_cast<uint32_t>(*hb_value_at(entry)));
    };
    if constexpr (requires { map.begin(); }) walk(map);
    else if constexpr (requires { map.lock_table(); }) walk(map.lock_table());
    else return false;
    for (int which = 0; which < 2; which++) {
      if (is_marked[which]) visit(static_cast<uint32_t>(marked[which]));
    }
    return true;
  }

  size_t slots() {
    if constexpr (requires { map.bucket_count(); }) return map.bucket_count();
    else return 0;
  }
};

using table = hb_adapter<hb_chosen_map>;

static inline table *table_create(uint32_t, uint32_t entries, uint64_t) { return new table(entries); }
static inline void table_destroy(table *t) { delete t; }
static inline hb_value *table_find(table *t, hb_key key) { return t->find(key); }
static inline hb_value *table_add(table *t, hb_key key, hb_value value) { return t->add(key, value); }
static inline int table_remove(table *t, hb_key key) { return t->remove(key); }
static inline int table_toggle(table *t, hb_key key) { return t->toggle(key); }
static inline size_t table_size(table *t) { return t->size(); }
static inline size_t table_slots(table *t) { return t->slots(); }

static inline uint32_t table_sum(table *t) {
  uint32_t sum = 0;
  if (t->each_value([&](uint32_t value) { sum += value + 1; })) return sum;
  throw std::logic_error("the class has no begin(), which the iterate workload needs");
}

static inline uint32_t table_values(table *t, uint32_t *out) {
  uint32_t count = 0;
  return t->each_value([&](uint32_t value) { out[count++] = value; }) ? count : HB_CANNOT;
}

#ifdef HB_PREFETCH_AHEAD
static inline void table_prefetch(table *t, hb_key key) { t->map.prefetch(t->sought(key)); }
#endif

#define HB_HAS_TOGGLE
#define HB_HAS_VALUES
#include "hashbench_loops.h"
