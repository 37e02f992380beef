type Map<K, V> = rustc_hash::FxHashMap<K, V>;
include!(env!("HASHBENCH"));
