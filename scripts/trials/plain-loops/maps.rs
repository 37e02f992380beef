// Plain loops on Rust's HashMap, with no harness. It is used as maps.cpp is; `--cfg strings` gives string keys.
use std::collections::HashMap;
use std::hash::Hash;
use std::hint::black_box;
use std::time::Instant;

const OPERATIONS: usize = 1 << 19;
const PASSES: usize = 3;

/// Marsaglia's xorshift.
fn random() -> impl FnMut() -> usize {
    let mut state = 0x9e37_79b9_7f4a_7c15 ^ u64::from(std::process::id());
    move || {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state >> 32) as usize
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

fn fill<K: Hash + Eq + Clone>(map: &mut HashMap<K, u32>, keys: &[K]) -> usize {
    for (i, key) in keys.iter().enumerate() {
        map.insert(key.clone(), i as u32);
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
    let words: Vec<String> = std::env::args().collect();
    let (workload, entries) = (words[1].as_str(), words[2].parse().unwrap());
    #[cfg(strings)]
    let all: Vec<String> = std::fs::read_to_string(&words[3]).unwrap().lines().map(String::from).collect();
    #[cfg(not(strings))]
    let all: Vec<u32> = std::iter::repeat_with(random()).take(entries + OPERATIONS).map(|word| word as u32).collect();
    let is_lookup = workload == "hit" || workload == "miss";
    println!("{}", if is_lookup { lookups(&all, entries, workload == "hit") } else { wholes(&all, entries, workload) });
}
