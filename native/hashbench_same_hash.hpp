// For --same-hash: one of hashbench's families, or the user's own function, as a C++ hash, and hb_map with that in place of its own.
#include <type_traits>

#include "hashbench_session.h"

#ifdef HB_HASH_FILE
#include HB_HASH_FILE
#endif

namespace hb_family {
#include "peers/hash.h"
}

struct hb_hash {
#if !defined(HASH_MULTIPLY_SHIFT) && (!defined(HB_HASH_FILE) || defined(HB_HASH_AVALANCHES))
  // Boost and unordered_dense would otherwise mix the hash once more.
  using is_avalanching = void;
#endif
  hb_family::hasher function;

  hb_hash() {
    uint64_t random = hb_current ? hb_current->seed + hb_current->table_number : 0;
    hb_family::draw(&function, &random);
  }

  size_t operator()(const hb_stored_key &stored) const noexcept {
#ifdef HB_STRING
    hb_key key = {stored.data(), stored.size()};
#else
    hb_key key = stored;
#endif
#ifdef HB_HASH_FILE
    return hb_family::whole_hash(&function, key);
#else
    uint32_t hash = hb_family::place_of(&function, key, UINT32_MAX);
#ifdef HASH_MULTIPLY_SHIFT
    hash = __builtin_bswap32(hash);
#endif
    // The 32 bits stand in both halves, since some maps index by the low bits and some by the high.
    return uint64_t{hash} << 32 | hash;
#endif
  }
};

template <class Hash> using hb_if_hash = std::enable_if_t<std::is_invocable_r_v<size_t, Hash, hb_stored_key>>;

// A map's hash is nearly always its third parameter, and a set's its second. C++ needs a pattern for each mix of types and values after that.
template <class Map, class = void> struct hb_rehashed {
  static_assert(sizeof(Map) == 0, "hashbench: for --same-hash, give hb_map a third parameter for the hash (or hb_set a second), with a default, and pass it on to the class.");
  using type = Map;
};
template <template <class...> class Set, class K, class H, class... Rest> struct hb_rehashed<Set<K, H, Rest...>, hb_if_hash<H>> {
  using type = Set<K, hb_hash, Rest...>;
};
template <template <class...> class Map, class K, class H, class... Rest> struct hb_rehashed<Map<K, hb_value, H, Rest...>, hb_if_hash<H>> {
  using type = Map<K, hb_value, hb_hash, Rest...>;
};
template <template <class, class, class, class, class, auto, class> class Map, class K, class V, class H, class E, class A, auto S, class G>
struct hb_rehashed<Map<K, V, H, E, A, S, G>, hb_if_hash<H>> {
  using type = Map<K, V, hb_hash, E, A, S, G>;
};
template <template <class, class, class, class, class, auto, auto, class> class Map, class K, class V, class H, class E, class A, auto N, auto S, class G>
struct hb_rehashed<Map<K, V, H, E, A, N, S, G>, hb_if_hash<H>> {
  using type = Map<K, V, hb_hash, E, A, N, S, G>;
};

// Of each pair, the first serves where the template has a parameter for the hash.
template <template <class...> class Named> Named<hb_stored_key, hb_value, hb_hash> *hb_map_with_hash(int);
template <template <class...> class Named> hb_rehashed<Named<hb_stored_key, hb_value>> *hb_map_with_hash(long);
template <template <class...> class Named> Named<hb_stored_key, hb_hash> *hb_set_with_hash(int);
template <template <class...> class Named> hb_rehashed<Named<hb_stored_key>> *hb_set_with_hash(long);
template <class Pointer> struct hb_unwrapped { using type = std::remove_pointer_t<Pointer>; };
template <class Map> struct hb_unwrapped<hb_rehashed<Map> *> : hb_rehashed<Map> {};

using hb_chosen_map =
    hb_unwrapped<std::conditional_t<hb_has_values, decltype(hb_map_with_hash<::hb_map>(0)), decltype(hb_set_with_hash<::hb_set>(0))>>::type;
