// Any type like HashMap. The third parameter is needed only for --same-hash.
type Map<K, V, S = std::collections::hash_map::RandomState> = std::collections::HashMap<K, V, S>;
include!(env!("HASHBENCH"));
