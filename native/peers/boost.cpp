#include <boost/unordered/unordered_flat_map.hpp>

template <class Key, class Value> using hb_map = boost::unordered_flat_map<Key, Value>;
#include "hashbench_map.hpp"
