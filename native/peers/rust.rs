// The standard HashMap, which is hashbrown. Its default hasher, SipHash, resists attack and is slow, so this has the
// kind that fast crates such as foldhash use: a 128-bit product with a constant, whose two halves are XORed.
use std::hash::{BuildHasherDefault, Hasher};

#[derive(Default)]
struct FoldedMultiply(u64);

impl Hasher for FoldedMultiply {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn write_u128(&mut self, word: u128) {
        self.write_u64(word as u64);
        self.write_u64((word >> 64) as u64);
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    fn write_u8(&mut self, byte: u8) {
        self.write_u64(byte.into());
    }

    fn write(&mut self, bytes: &[u8]) {
        let mut words = bytes.chunks_exact(8);
        for word in &mut words {
            self.write_u64(u64::from_le_bytes(word.try_into().unwrap()));
        }
        self.write_u64(words.remainder().iter().fold(1, |word, &byte| word << 8 | u64::from(byte)));
    }
}

type Map<K, V, S = BuildHasherDefault<FoldedMultiply>> = std::collections::HashMap<K, V, S>;
include!(env!("HASHBENCH"));
