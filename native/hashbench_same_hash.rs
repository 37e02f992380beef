// For --same-hash: the families of peers/hash.h, from the same random numbers, as a BuildHasher.
mod families {
    use super::Word;
    use std::cell::Cell;
    use std::hash::{BuildHasher, Hasher};

    thread_local!(pub static SEED: Cell<u64> = const { Cell::new(0) });

    const KEY_BYTES: usize = std::mem::size_of::<Word>();
    const WORDS: usize = if cfg!(feature = "hash_tabulation") { 128 * KEY_BYTES } else { 2 };

    #[derive(Clone)]
    pub struct Family([u64; WORDS]);

    impl Default for Family {
        fn default() -> Self {
            let mut state = SEED.with(Cell::get);
            Family(std::array::from_fn(|_| {
                state = state.wrapping_add(0x9e3779b97f4a7c15);
                let word = (state ^ state >> 30).wrapping_mul(0xbf58476d1ce4e5b9);
                let word = (word ^ word >> 27).wrapping_mul(0x94d049bb133111eb);
                word ^ word >> 31
            }))
        }
    }

    /// It points into its Family, which outlives the one hash that it is made for.
    pub struct Hashing(*const [u64; WORDS], Word);

    impl BuildHasher for Family {
        type Hasher = Hashing;

        #[inline(always)]
        fn build_hasher(&self) -> Hashing {
            Hashing(&self.0, 0)
        }
    }

    #[inline(always)]
    fn hash(words: &[u64; WORDS], key: Word) -> u32 {
        if cfg!(feature = "hash_multiply_shift") {
            let multiplier = (u128::from(words[1]) << 64 | u128::from(words[0])) as Word;
            (((multiplier | 1).wrapping_mul(key) >> (8 * KEY_BYTES - 32)) as u32).swap_bytes()
        } else if cfg!(feature = "hash_tabulation") {
            let halves = unsafe { std::slice::from_raw_parts(words.as_ptr().cast::<u32>(), 2 * WORDS) };
            (0..KEY_BYTES).fold(0, |hash, byte| hash ^ halves[256 * byte + (key >> (8 * byte) & 255) as usize])
        } else if KEY_BYTES >= 8 {
            let mix = |word: u64| {
                let word = (word ^ word >> 32 ^ words[0]).wrapping_mul(0xff51afd7ed558ccd);
                (word ^ word >> 32 ^ words[1]).wrapping_mul(0xc4ceb9fe1a85ec53)
            };
            let high = if KEY_BYTES == 16 { mix((key as u128 >> 64) as u64) } else { 0 };
            (mix(high ^ key as u64) >> 32) as u32
        } else {
            let key = key as u32;
            let key = (key ^ key >> 16 ^ words[0] as u32).wrapping_mul(0x85ebca6b);
            let key = (key ^ key >> 13 ^ words[1] as u32).wrapping_mul(0xc2b2ae35);
            key ^ key >> 16
        }
    }

    impl Hasher for Hashing {
        /// The 32 bits stand in both halves, since maps use both ends.
        #[inline(always)]
        fn finish(&self) -> u64 {
            u64::from(hash(unsafe { &*self.0 }, self.1)) * 0x1_0000_0001
        }

        #[inline(always)]
        fn write(&mut self, bytes: &[u8]) {
            self.1 = Word::from_ne_bytes(bytes.try_into().expect("a key is one integer"));
        }
    }
}
