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
fn random() -> impl FnMut() -> usize {
    let mut state = 0x9e37_79b9_7f4a_7c15 ^ u64::from(std::process::id());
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

/// The first `entries` of the keys are stored, and the rest are absent.
fn lookups<K: Hash + Eq + Clone>(all: &[K], entries: usize, hits: bool) -> f64 {
    let mut map = HashMap::with_capacity(entries);
    fill(&mut map, &all[..entries]);
    let (from, mut next) = (if hits { &all[..entries] } else { &all[entries..] }, random());
    let queries: Vec<K> = (0..OPERATIONS).map(|_| from[next() % from.len()].clone()).collect();
    let pass = |_| nanoseconds(|| queries.iter().filter_map(|key| map.get(key)).map(|&value| value as usize).sum());
    warm_mean((0..PASSES).map(pass).collect()) / OPERATIONS as f64
}

/// Each table gets other keys, or the branch predictor would learn a small one.
fn wholes<K: Hash + Eq + Clone>(all: &[K], entries: usize, workload: &str) -> f64 {
    let sets: Vec<&[K]> = all.chunks_exact(entries).take(OPERATIONS.div_ceil(entries)).collect();
    let mut next = random();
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
            _ => filling,
        }
    };
    warm_mean((0..PASSES.max(sets.len())).map(pass).collect()) / entries as f64
}

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let (workload, entries) = (arguments[1].as_str(), arguments[2].parse().unwrap());
    #[cfg(key = "string")]
    let all: Vec<String> = std::fs::read_to_string(&arguments[3]).unwrap().lines().map(String::from).collect();
    #[cfg(not(key = "string"))]
    let words = std::iter::repeat_with(random()).take(entries + OPERATIONS);
    #[cfg(key = "u32")]
    let all: Vec<u32> = words.map(|word| (word >> 32) as u32).collect();
    #[cfg(key = "u64")]
    let all: Vec<u64> = words.map(|word| word as u64).collect();
    #[cfg(key = "u128")]
    let all: Vec<u128> = words.map(|word| (word as u128).wrapping_mul(0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645)).collect();
    let is_lookup = workload == "hit" || workload == "miss";
    println!("{}", if is_lookup { lookups(&all, entries, workload == "hit") } else { wholes(&all, entries, workload) });
}
