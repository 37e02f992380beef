// Plain loops on Rust's HashMap, with no harness. It is used as maps.cpp is; `--cfg key="u32"` or the like gives the type of key.
use std::collections::HashMap;
use std::hash::Hash;
use std::hint::black_box;
use std::time::Instant;

#[cfg(any(key = "u32", key = "string"))]
type Value = u32;
#[cfg(any(key = "u64", key = "u128"))]
type Value = u64;

const OPERATIONS: usize = 1 << 19;
const PASSES: usize = 3;

/// Marsaglia's xorshift.
fn random(seed: u64) -> impl FnMut() -> usize {
    let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ u64::from(std::process::id());
    move || {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        state as usize
    }
}

#[inline(never)]
fn nanoseconds(work: impl FnOnce() -> usize) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_nanos() as f64
}

fn warm_mean(times: Vec<f64>) -> f64 {
    times[1..].iter().sum::<f64>() / (times.len() - 1) as f64
}

fn fill<K: Hash + Eq + Clone>(map: &mut HashMap<K, Value>, keys: &[K]) -> usize {
    for (i, key) in keys.iter().enumerate() {
        map.insert(key.clone(), i as Value);
    }
    map.len()
}

/// Each pass has other queries, as in maps.cpp.
fn lookups<K: Hash + Eq + Clone>(mut random_key: impl FnMut() -> K, entries: usize, hits: bool) -> f64 {
    let stored: Vec<K> = (0..entries).map(|_| random_key()).collect();
    let mut map = HashMap::with_capacity(entries);
    fill(&mut map, &stored);
    let mut next = random(2);
    let query = |_| if hits { stored[next() % entries].clone() } else { random_key() };
    let all: Vec<K> = (0..PASSES * OPERATIONS).map(query).collect();
    let pass = |queries: &[K]| nanoseconds(|| queries.iter().filter_map(|key| map.get(key)).map(|&value| value as usize).sum());
    warm_mean(all.chunks(OPERATIONS).map(pass).collect()) / OPERATIONS as f64
}

/// Each table gets other keys, or the branch predictor would learn a small one.
fn wholes<K: Hash + Eq + Clone>(mut random_key: impl FnMut() -> K, entries: usize, workload: &str) -> f64 {
    let all: Vec<K> = (0..OPERATIONS.next_multiple_of(entries)).map(|_| random_key()).collect();
    let sets: Vec<&[K]> = all.chunks(entries).collect();
    let mut next = random(2);
    let mut shuffle = |keys: &&[K]| {
        let mut order: Vec<&K> = keys.iter().collect();
        (1..entries).for_each(|i| order.swap(i, next() % (i + 1)));
        order.into_iter().cloned().collect::<Vec<K>>()
    };
    let shuffled: Vec<Vec<K>> = if workload == "delete" { sets.iter().map(&mut shuffle).collect() } else { Vec::new() };
    let pass = |pass: usize| {
        let mut map = if workload == "grow" { HashMap::new() } else { HashMap::with_capacity(entries) };
        let filling = nanoseconds(|| fill(&mut map, sets[pass % sets.len()]));
        match workload {
            "delete" => nanoseconds(|| shuffled[pass % sets.len()].iter().filter(|key| map.remove(key).is_some()).count()),
            "iterate" => nanoseconds(|| map.values().map(|&value| value as usize).sum()),
            "clone" => nanoseconds(|| std::hint::black_box(map.clone()).len()),
            _ => filling,
        }
    };
    warm_mean((0..PASSES.max(sets.len())).map(pass).collect()) / entries as f64
}

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let (workload, entries) = (arguments[1].as_str(), arguments[2].parse().unwrap());
    let mut next = random(1);
    #[cfg(key = "string")]
    let random_key = || String::from_utf8((0..8 + next() % 17).map(|_| b'a' + (next() % 26) as u8).collect()).unwrap();
    #[cfg(key = "u32")]
    let random_key = || next() as u32;
    #[cfg(key = "u64")]
    let random_key = || next() as u64;
    #[cfg(key = "u128")]
    let random_key = || (next() as u128) << 64 | next() as u128;
    let is_lookup = workload == "hit" || workload == "miss";
    println!("{}", if is_lookup { lookups(random_key, entries, workload == "hit") } else { wholes(random_key, entries, workload) });
}
