// Implements hashbench.h for a class like std::unordered_map. Name it, then include this file:
//
//   template <class Key, class Value> using hb_map = std::unordered_map<Key, Value>;
//   #include "hashbench_map.hpp"
//
// For a set, name it in hb_set in place of hb_map:
//
//   template <class Key> using hb_set = std::unordered_set<Key>;
//
// It is C++17, so that GCC 8 compiles it. Each operation goes through the cheapest member that the class has for it;
// hb_adapter lists them in that order.
#pragma GCC system_header
#include <map>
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
#include "hashbench_strings.hpp"
using hb_stored_key = std::string;
#else
using hb_stored_key = hb_key;
using hb_given = hb_key;
#endif

#ifdef HB_U128
// What a program would give its own 16-byte key: the two halves of a wide product, XORed. Boost and Abseil look for their own names.
inline size_t hash_value(hb_key key) noexcept {
  hb_u128 product = hb_u128{static_cast<uint64_t>(key) ^ 0x243f6a8885a308d3} * (static_cast<uint64_t>(key >> 64) ^ 0x9e3779b97f4a7c15);
  return static_cast<size_t>(product ^ product >> 64);
}
template <class State> State AbslHashValue(State state, hb_key key) {
  return State::combine(std::move(state), static_cast<uint64_t>(key), static_cast<uint64_t>(key >> 64));
}
template <> struct std::hash<hb_key> {
  size_t operator()(hb_key key) const noexcept { return hash_value(key); }
};
#endif

// ::hb_map and ::hb_set are these only where the file has not declared its own.
namespace hb_undeclared {
struct absent {};
template <class...> using hb_map = absent;
template <class...> using hb_set = absent;
}
using namespace hb_undeclared;

constexpr bool hb_has_values = std::is_same_v<::hb_set<hb_stored_key>, hb_undeclared::absent>;

#ifdef HB_SAME_HASH
#include "hashbench_same_hash.hpp"
#else
using hb_chosen_map = std::conditional_t<hb_has_values, ::hb_map<hb_stored_key, hb_value>, ::hb_set<hb_stored_key>>;
#endif
static_assert(!std::is_same_v<hb_chosen_map, hb_undeclared::absent>, "hashbench: the file must name its class in hb_map or hb_set before it includes hashbench_map.hpp.");

// HB_ABLE(name, expression) defines hb_can_name<Class>, which says whether the expression compiles for an object `it`.
#define HB_ABLE(name, ...)                                                                                             \
  template <class It> auto hb_try_##name(It &it, const hb_stored_key &key, hb_value &value) -> decltype(void((__VA_ARGS__))); \
  template <class It, class = void> constexpr bool hb_can_##name = false;                                              \
  template <class It>                                                                                                  \
  constexpr bool hb_can_##name<It, decltype(hb_try_##name(std::declval<It &>(), std::declval<const hb_stored_key &>(), std::declval<hb_value &>()))> = true

// What an insertion returns when it leaves an existing entry alone: where the entry is, and whether it is new.
template <class Result> auto hb_placed(Result result) -> decltype(void(*result.first), void(static_cast<bool>(result.second)));
template <class Value> auto hb_is_value(Value &&) -> std::enable_if_t<std::is_same_v<Value, hb_value &>>;
using hb_pair = std::pair<const hb_stored_key, hb_value>;

HB_ABLE(point_at_second, &it->second);
HB_ABLE(give_second, &(*it).second);
HB_ABLE(give_value, &it.value());
HB_ABLE(point_at_value, &it->value);
HB_ABLE(be_value, const_cast<hb_value *>(&*it));
HB_ABLE(set_empty_key, it.set_empty_key(key));
HB_ABLE(set_deleted_key, it.set_deleted_key(key));
HB_ABLE(point_into_buckets, it.getPointerIntoBucketsArray());
HB_ABLE(reserve, it.reserve(1u));
HB_ABLE(resize, it.bucket_count(), it.resize(1u));
HB_ABLE(rehash, it.rehash(1u));
HB_ABLE(shrink_to_fit, it.shrink_to_fit());
HB_ABLE(compact, it.compact());
HB_ABLE(limit_load, it.max_load_factor(1.0f), static_cast<float>(it.max_load_factor()));
HB_ABLE(size, it.size());
HB_ABLE(bucket_count, it.bucket_count());
HB_ABLE(clear, it.clear());
HB_ABLE(find_iterator, it.find(key) == it.end());
HB_ABLE(find_pointer, !it.find(key), *it.find(key));
HB_ABLE(point_at_found, &*it.find(key));
HB_ABLE(find_accessor, it.find(std::declval<typename It::accessor &>(), key));
HB_ABLE(update_fn, it.update_fn(key, std::declval<void (&)(hb_value &)>()));
HB_ABLE(contains, static_cast<bool>(it.contains(key)));
HB_ABLE(count, static_cast<bool>(it.count(key)));
HB_ABLE(place_key, hb_placed(it.insert(key)));
HB_ABLE(place_by_try_emplace, hb_placed(it.try_emplace(key, value)));
HB_ABLE(place_number, hb_placed(it.try_emplace(key, uint64_t{})));
HB_ABLE(place_by_emplace, hb_placed(it.emplace(key, value)));
HB_ABLE(place_pair, hb_placed(it.insert(hb_pair(key, value))));
HB_ABLE(place_braces, hb_placed(it.insert({key, value})));
HB_ABLE(index, hb_is_value(it[key]));
HB_ABLE(insert_key, it.insert(key));
HB_ABLE(emplace, it.emplace(key, value));
HB_ABLE(insert, it.insert(key, value));
HB_ABLE(insert_braces, it.insert({key, value}));
HB_ABLE(insert_or_assign, it.insert_or_assign(key, value));
HB_ABLE(erase, it.erase(key));
HB_ABLE(remove, it.remove(key));
HB_ABLE(unsafe_erase, it.unsafe_erase(key));
HB_ABLE(erase_found, it.erase(it.find(key)));
HB_ABLE(begin, it.begin());
HB_ABLE(erase_first, it.erase(it.begin()));
HB_ABLE(point_at_first, &it->first);
HB_ABLE(lock_table, it.lock_table());
HB_ABLE(clone, std::enable_if_t<std::is_same_v<decltype(it.clone()), It>>());

// A class may declare a copy constructor that does not compile, so none is used without HB_CLONE. hashbench tries with it first.
#ifdef HB_CLONE
template <class Map> constexpr bool hb_is_copyable = std::is_copy_constructible_v<Map> || hb_can_clone<Map>;
#else
template <class Map> constexpr bool hb_is_copyable = false;
#endif

// A class with a copy constructor of its own may still have the compiler's assignment, which shares the entries. One with an
// allocator_type is taken to follow the standard.
template <class Map, class = void> constexpr bool hb_is_assignable = false;
template <class Map> constexpr bool hb_is_assignable<Map, std::void_t<typename Map::allocator_type>> = std::is_copy_assignable_v<Map> && !hb_can_clone<Map>;

// A set has no values. Each of its keys reads as 0, and whatever is written to one goes here.
static const hb_value hb_zero{};
static hb_value hb_nowhere;

// The value at an iterator or a pointer. tsl's `second` is const, though the value itself is not.
template <class Entry> HB_WRAPPER hb_value *hb_value_at(Entry &entry) {
  if constexpr (!hb_has_values && sizeof(Entry) > 0) return const_cast<hb_value *>(&hb_zero);
  else if constexpr (hb_can_point_at_second<Entry>) return const_cast<hb_value *>(&entry->second);
  else if constexpr (hb_can_give_second<Entry>) return const_cast<hb_value *>(&(*entry).second);
  else if constexpr (hb_can_give_value<Entry>) return const_cast<hb_value *>(&entry.value());
  else if constexpr (hb_can_point_at_value<Entry>) return const_cast<hb_value *>(&entry->value);
  else if constexpr (hb_can_be_value<Entry>) return const_cast<hb_value *>(&*entry);
  else static_assert(sizeof(Entry) == 0, "hashbench: what the class's find() returns has no member `second` or `value()` for the value.");
}

// Google's maps and sets need keys that mark empty and deleted slots. A class derived from one is taken to set its own.
template <class Map> constexpr bool hb_needs_marks = false;
template <template <class...> class Map, class K, class H, class E, class A, class... More>
constexpr bool hb_needs_marks<Map<K, H, E, A, More...>> = hb_can_set_deleted_key<Map<K, H, E, A, More...>>;

// Its only member is the map, so a table's bytes and cache lines are the map's own.
template <class Map> struct hb_adapter {
  Map map;

#ifdef HB_STRING
  static constexpr bool has_marks = false;
  // No UTF-8 has these bytes.
  static std::string mark(int which) { return which ? "\xff" : "\xfe"; }
  HB_VANISH static int mark_of(hb_given) { return -1; }
#else
  // LLVM's DenseMap takes the same two keys for itself.
  static constexpr bool has_marks = hb_needs_marks<Map> || hb_can_point_into_buckets<Map>;
  HB_VANISH static hb_key mark(int which) { return ~hb_key{1} + which; }
  HB_VANISH static int mark_of(hb_given key) { return has_marks && __builtin_expect(key >= mark(0), 0) ? static_cast<int>(key & 1) : -1; }
#endif

  // The rare entries whose keys are the marks, of all this thread's tables.
  using marked_entries = std::map<std::pair<const void *, int>, hb_value>;
  static marked_entries &marked() {
    static thread_local marked_entries entries;
    return entries;
  }
  __attribute__((noinline)) hb_value *find_mark(int which) {
    auto entry = marked().find({this, which});
    return entry == marked().end() ? nullptr : &entry->second;
  }
  __attribute__((noinline)) void add_mark(int which, hb_value value) { marked()[{this, which}] = hb_has_values ? value : hb_zero; }
  __attribute__((noinline)) bool remove_mark(int which) { return marked().erase({this, which}); }
  HB_VANISH void remove_marks() {
    if (has_marks && !marked().empty()) remove_mark(0), remove_mark(1);
  }

  HB_VANISH explicit hb_adapter(uint32_t entries) {
    if constexpr (hb_needs_marks<Map>) {
      if constexpr (hb_can_set_empty_key<Map>) map.set_empty_key(mark(0));
      map.set_deleted_key(mark(1));
    }
#ifdef HB_MAX_LOAD
    if constexpr (hb_can_limit_load<Map>) map.max_load_factor(static_cast<float>(HB_MAX_LOAD));
#endif
    if (entries) reserve(entries);
  }

  HB_VANISH static Map copy_of(Map &original) {
    if constexpr (hb_can_clone<Map>) return original.clone();
    else return Map(std::as_const(original));
  }

  HB_VANISH hb_adapter(std::in_place_t, hb_adapter &original) : map(copy_of(original.map)) {
    for (int which = 0; has_marks && which < 2; which++) {
      if (hb_value *value = original.find_mark(which)) add_mark(which, *value);
    }
  }

  HB_VANISH hb_adapter *clone() {
    if constexpr (hb_is_copyable<Map>) return new hb_adapter(std::in_place, *this);
    else return nullptr;
  }

  HB_VANISH void construct_copy_at(hb_adapter *place) {
    if constexpr (hb_is_copyable<Map>) new (place) hb_adapter(std::in_place, *this);
  }

  HB_VANISH void assign(hb_adapter &original) {
    if constexpr (hb_is_copyable<Map> && hb_is_assignable<Map>) {
      if (!has_marks || marked().empty()) return void(map = std::as_const(original.map));
    }
    this->~hb_adapter();
    original.construct_copy_at(this);
  }

  // The copy that the compiler writes for a class of raw pointers has the original's own entries, and must never be destroyed.
  uint32_t clone_obstacle(hb_given stored) try {
    hb_adapter *copy = clone();
    if (!copy) return HB_NOT_COPYABLE;
    bool is_shallow;
    if constexpr (hb_has_values && sizeof(Map) > 0) is_shallow = copy->find(stored) == find(stored);
    else if constexpr (hb_can_point_at_found<Map>) is_shallow = &*copy->map.find(stored) == &*map.find(stored);
    else {
      // A set that shows no address is asked whether a deletion reaches the original.
      is_shallow = copy->remove(stored) && !find(stored);
    }
    if (is_shallow) return HB_SHALLOW_COPY;
    delete copy;
    return 0;
  } catch (...) {
    return HB_NOT_COPYABLE;
  }

  // Some maps have the member only to compile, and ignore it. Others clamp what they are given.
  static const char *load_obstacle(float wanted) {
    if constexpr (hb_can_limit_load<Map>) {
      hb_adapter trial(0);
      auto after = [&](float load) { return trial.map.max_load_factor(load), static_cast<float>(trial.map.max_load_factor()); };
      if (after(0.5f) == after(0.625f)) return "its max_load_factor() has no effect, so it takes no --max-load";
      // Google's maps accept a load at which a miss never ends.
      bool is_taken = !(hb_needs_marks<Map> && wanted >= 1) && __builtin_fabsf(after(wanted) - wanted) < 0.002f;
      return is_taken ? nullptr : "its max_load_factor() does not take this load; give another --max-load";
    } else return "it has no max_load_factor(), so it takes no --max-load";
  }

  HB_VANISH void reserve(uint32_t entries) {
    if constexpr (hb_can_reserve<Map>) map.reserve(entries);
    else if constexpr (hb_can_resize<Map>) map.resize(entries);
    else if constexpr (hb_can_rehash<Map>) map.rehash(entries);
  }

  HB_VANISH void shrink(uint32_t slots) {
    if constexpr (hb_can_rehash<Map>) map.rehash(slots);
    else if constexpr (hb_can_shrink_to_fit<Map>) map.shrink_to_fit();
    else if constexpr (hb_can_compact<Map>) map.compact();
    else if constexpr (hb_can_resize<Map>) map.resize(slots);
  }

  HB_VANISH ~hb_adapter() { remove_marks(); }

  HB_VANISH void clear() {
    if constexpr (hb_can_clear<Map>) remove_marks(), map.clear();
    else this->~hb_adapter(), new (this) hb_adapter(0);
  }

  HB_VANISH size_t own_size() {
    if constexpr (hb_can_size<Map>) return map.size();
    else static_assert(sizeof(Map) == 0, "hashbench: the class has no size().");
  }

  HB_VANISH size_t size() { return own_size() + (has_marks ? !!find_mark(0) + !!find_mark(1) : 0); }

  HB_VANISH hb_value *find(hb_given key) {
    if (int which = mark_of(key); which >= 0) return find_mark(which);
    if constexpr (hb_can_find_iterator<Map>) {
      auto entry = map.find(key);
      return entry == map.end() ? nullptr : hb_value_at(entry);
    } else if constexpr (!hb_has_values && hb_can_contains<Map>) {
      return map.contains(key) ? hb_value_at(map) : nullptr;
    } else if constexpr (!hb_has_values && hb_can_count<Map>) {
      return map.count(key) ? hb_value_at(map) : nullptr;
    } else if constexpr (hb_can_find_pointer<Map>) {
      auto entry = map.find(key);
      return entry ? hb_value_at(entry) : nullptr;
    } else if constexpr (hb_can_find_accessor<Map>) {
      typename Map::accessor entry;
      return map.find(entry, key) ? hb_value_at(entry) : nullptr;
    } else if constexpr (hb_can_update_fn<Map>) {
      hb_value *found = nullptr;
      map.update_fn(key, [&](hb_value &value) { found = &value; });
      return found;
    } else {
      static_assert(sizeof(Map) == 0, "hashbench: the class has no find(key) that gives an iterator or a pointer.");
    }
  }

  // One search that adds the key or finds it, if the class has such a member.
  HB_VANISH auto place(hb_given key, hb_value value) {
    if constexpr (!hb_has_values && sizeof(Map) > 0) {
      if constexpr (hb_can_place_key<Map>) return map.insert(key);
    } else if constexpr (hb_can_place_by_try_emplace<Map>) return map.try_emplace(key, value);
    else if constexpr (hb_can_place_by_emplace<Map>) return map.emplace(key, value);
    else if constexpr (hb_can_place_pair<Map>) return map.insert(hb_pair(key, value));
    else if constexpr (hb_can_place_braces<Map>) return map.insert({key, value});
  }

  HB_VANISH hb_value *add(hb_given key, hb_value value) {
    if (int which = mark_of(key); which >= 0) {
      if (hb_value *found = find_mark(which)) return found;
      add_mark(which, value);
    } else if constexpr (!std::is_void_v<decltype(place(key, value))>) {
      auto placed = place(key, value);
      if (!placed.second) return hb_value_at(placed.first);
    } else if constexpr (hb_has_values && hb_can_index<Map>) {
      size_t before = own_size();
      hb_value &entry = map[key];
      if (own_size() == before) return &entry;
      entry = value;
    } else if constexpr (!hb_has_values && hb_can_insert_key<Map>) {
      size_t before = own_size();
      map.insert(key);
      if (own_size() == before) return &hb_nowhere;
    } else {
      if (hb_value *found = find(key)) return found;
      if constexpr (hb_can_emplace<Map>) map.emplace(key, value);
      else if constexpr (hb_can_insert<Map>) map.insert(key, value);
      else if constexpr (hb_can_insert_braces<Map>) map.insert({key, value});
      else if constexpr (hb_can_insert_or_assign<Map>) map.insert_or_assign(key, value);
      else static_assert(sizeof(Map) == 0, "hashbench: the class has no try_emplace(), emplace(), insert() or operator[] to add an entry with.");
    }
    return nullptr;
  }

  // Makes a large value in its place, and only for a new key, as a program's operator[] does.
  HB_VANISH hb_value *add_number(hb_given key, uint64_t number) {
    if constexpr (hb_has_values && !has_marks && hb_can_place_number<Map>) {
      auto placed = map.try_emplace(key, number);
      return placed.second ? nullptr : hb_value_at(placed.first);
    } else return add(key, number);
  }

  HB_VANISH auto erase(const hb_stored_key &key) {
    if constexpr (hb_can_erase<Map>) return map.erase(key);
    else if constexpr (hb_can_remove<Map>) return map.remove(key);
    else if constexpr (hb_can_unsafe_erase<Map>) return map.unsafe_erase(key);
    else if constexpr (hb_can_erase_found<Map>) {
      auto entry = map.find(key);
      return entry != map.end() && (map.erase(entry), true);
    } else static_assert(sizeof(Map) == 0, "hashbench: the class has no erase(key) or remove(key).");
  }

  HB_VANISH bool remove(hb_given key) {
    if (int which = mark_of(key); which >= 0) return remove_mark(which);
    if constexpr (std::is_integral_v<decltype(erase(key))>) return erase(key) != 0;
    else {
      size_t before = own_size();
      erase(key);
      return own_size() != before;
    }
  }

  // One search where the class allows, as udb3's own programs do it.
  HB_VANISH bool toggle(hb_given key) {
    if constexpr (hb_can_erase_found<Map> && hb_can_find_iterator<Map> && !std::is_void_v<decltype(place(key, 0))>) {
      if (mark_of(key) < 0) {
        auto placed = place(key, 0);
        if (!placed.second) map.erase(placed.first);
        return placed.second;
      }
    }
    return !remove(key) && !add(key, 0);
  }

  template <class It> static constexpr bool finds_first() {
    if constexpr (hb_can_begin<It>) return hb_can_erase_first<It> || !hb_has_values || hb_can_point_at_first<decltype(std::declval<It &>().begin())>;
    else return false;
  }

  HB_VANISH bool first(bool is_removed) {
    if constexpr (finds_first<Map>()) {
      if (auto entry = map.begin(); entry != map.end()) {
        asm volatile("" : : "r"(static_cast<uint32_t>(*hb_value_at(entry))));
        if (!is_removed) return true;
        if constexpr (hb_can_erase_first<Map>) map.erase(entry);
        else if constexpr (hb_has_values && sizeof entry > 0) erase(hb_stored_key(entry->first));
        else erase(hb_stored_key(*entry));
        return true;
      }
    }
    for (int which = 0; has_marks && which < 2; which++) {
      if (find_mark(which)) return !is_removed || remove_mark(which);
    }
    return false;
  }

  // Returns false if the class cannot be iterated over.
  template <class Visit> HB_VANISH bool each_value(Visit visit) {
    auto walk = [&](auto &&entries) HB_VANISH {
      for (auto entry = entries.begin(), end = entries.end(); entry != end; ++entry) {
        // A program would use a set's key, so the compiler must not leave it unread.
        if constexpr (!hb_has_values && sizeof entry > 0) {
          const hb_stored_key &key = *entry;
          asm volatile("" : : "r"(*reinterpret_cast<const char *>(&key)));
        }
        visit(static_cast<uint32_t>(*hb_value_at(entry)));
      }
    };
    if constexpr (hb_can_begin<Map>) walk(map);
    else if constexpr (hb_can_lock_table<Map>) walk(map.lock_table());
    else return false;
    for (int which = 0; has_marks && which < 2; which++) {
      if (hb_value *value = find_mark(which)) visit(static_cast<uint32_t>(*value));
    }
    return true;
  }

  size_t slots() {
    if constexpr (hb_can_bucket_count<Map>) return map.bucket_count();
    else return 0;
  }
};

using table = hb_adapter<hb_chosen_map>;

HB_WRAPPER table *table_create(uint32_t, uint32_t entries, uint64_t) { return new table(entries); }
HB_WRAPPER void table_destroy(table *t) { delete t; }
HB_WRAPPER void table_construct(table *t, uint32_t, uint32_t entries, uint64_t) { new (t) table(entries); }
HB_WRAPPER void table_destruct(table *t) { t->~table(); }
HB_WRAPPER table *table_clone(table *t) { return t->clone(); }
HB_WRAPPER void table_construct_copy(table *t, table *original) { original->construct_copy_at(t); }
HB_WRAPPER void table_assign(table *t, table *original) { t->assign(*original); }
HB_WRAPPER void table_shrink(table *t, uint32_t slots) { t->shrink(slots); }
HB_WRAPPER hb_value *table_add_number(table *t, hb_given key, uint32_t number) { return t->add_number(key, number); }
HB_WRAPPER void table_clear(table *t) { t->clear(); }
HB_WRAPPER hb_value *table_find(table *t, hb_given key) { return t->find(key); }
HB_WRAPPER int table_remove(table *t, hb_given key) { return t->remove(key); }
HB_WRAPPER int table_toggle(table *t, hb_given key) { return t->toggle(key); }
HB_WRAPPER int table_first(table *t, int remove) { return t->first(remove); }
HB_WRAPPER void table_reserve(table *t, uint32_t entries) { t->reserve(entries); }
HB_WRAPPER size_t table_size(table *t) { return t->size(); }
HB_WRAPPER size_t table_slots(table *t) { return t->slots(); }

HB_WRAPPER hb_value *table_add(table *t, hb_given key, hb_value value) {
  hb_value *found = t->add(key, value);
  return hb_has_values || !found ? found : &hb_nowhere;
}

static uint32_t table_copy_obstacle(hb_given key) {
  table trial(0);
  trial.add(key, 0);
  return trial.clone_obstacle(key);
}

HB_WRAPPER uint32_t table_sum(table *t) {
  uint32_t sum = 0;
  if (t->each_value([&](uint32_t value) HB_VANISH { sum += value + 1; })) return sum;
  throw std::logic_error("the class has no begin(), which the iterate workload needs");
}

HB_WRAPPER uint32_t table_values(table *t, uint32_t *out) {
  uint32_t count = 0;
  return t->each_value([&](uint32_t value) { out[count++] = value; }) ? count : HB_CANNOT;
}

#ifdef HB_PREFETCH_AHEAD
HB_WRAPPER void table_prefetch(table *t, hb_given key) { t->map.prefetch(key); }
#endif

uint32_t hb_is_set(hb_session *, const hb_word *, uint32_t, uint32_t) noexcept { return !hb_has_values; }

const char *hb_obstacle() noexcept {
#ifdef HB_VALUE_BYTES
  if (!hb_has_values) return "it is a set, and --value-bytes needs values";
#endif
#ifdef HB_MAX_LOAD
  return table::load_obstacle(static_cast<float>(HB_MAX_LOAD));
#else
  return nullptr;
#endif
}

#define HB_HAS_TOGGLE
#define HB_HAS_VALUES
#define HB_HAS_CLEAR
#define HB_HAS_CLONE
#define HB_HAS_COPY
#define HB_HAS_COPY_OBSTACLE
#define HB_HAS_ASSIGN
#define HB_HAS_SHRINK
#define HB_HAS_ADD_NUMBER
#define HB_HAS_FIRST
#define HB_FINDS_FIRST table::finds_first<hb_chosen_map>()
#define HB_HAS_RESERVE
#define HB_IN_PLACE
#include "hashbench_loops.h"

HB_LOOP(hb_clone_obstacle) {
  HB_ENTER();
  return t->clone_obstacle(HB_KEY(0));
}
