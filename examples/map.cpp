// Any class like std::unordered_map, as a table for hashbench.
#include <map>

template <class Key, class Value> using hb_map = std::map<Key, Value>;
#include "hashbench_map.hpp"
