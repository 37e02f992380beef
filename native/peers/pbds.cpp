#include <ext/pb_ds/assoc_container.hpp>

template <class Key, class Value, class Hash = std::hash<Key>> using hb_map = __gnu_pbds::gp_hash_table<Key, Value, Hash>;
#include "hashbench_map.hpp"
