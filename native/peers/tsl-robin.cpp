#include <tsl/robin_map.h>

template <class Key, class Value> using hb_map = tsl::robin_map<Key, Value>;
#include "hashbench_map.hpp"
