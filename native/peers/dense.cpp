#include <sparsehash/dense_hash_map>

template <class Key, class Value> using hb_map = google::dense_hash_map<Key, Value>;
#include "hashbench_map.hpp"
