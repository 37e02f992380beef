#include <unordered_map>

template <class Key, class Value> using hb_map = std::unordered_map<Key, Value>;
#include "hashbench_map.hpp"
