// Plain loops on Rust's HashMap, with no harness. It is used as maps.cpp is, and ignores MAP.
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, RandomState};
use std::hint::black_box;
use std::time::Instant;

const OPERATIONS: usize = 1 << 19;
const PASSES: usize = 3;

fn random() -> impl FnMut() -> usize {
    let (state, mut count) = (RandomState::new(), 0u64);
    move || {
        count += 1;
        state.hash_one(count) as usize
    }
}

#[inline(never)]
fn nanoseconds(work: impl FnOnce() -> usize) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_nanos() as f64
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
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
    median((0..PASSES).map(pass).collect()) / OPERATIONS as f64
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
    median((0..PASSES.max(sets.len())).map(pass).collect()) / entries as f64
}

fn print<K: Hash + Eq + Clone>(all: Vec<K>, entries: usize, workloads: &[String]) {
    for workload in workloads {
        let is_lookup = workload == "hit" || workload == "miss";
        println!("{}", if is_lookup { lookups(&all, entries, workload == "hit") } else { wholes(&all, entries, workload) });
    }
}

fn main() {
    let words: Vec<String> = std::env::args().collect();
    let entries: usize = words[3].parse().unwrap();
    if words[2] == "u32" {
        let mut next = random();
        print((0..entries + OPERATIONS).map(|_| next() as u32).collect(), entries, &words[4..]);
    } else {
        print(std::fs::read_to_string(&words[2]).unwrap().lines().map(String::from).collect(), entries, &words[4..]);
    }
}
