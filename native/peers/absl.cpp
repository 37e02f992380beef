#include <absl/container/flat_hash_map.h>

template <class Key, class Value> using hb_map = absl::flat_hash_map<Key, Value>;
#include "hashbench_map.hpp"
