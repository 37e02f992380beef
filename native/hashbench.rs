// Implements hashbench.h for a type like HashMap. Name it, then include this file:
//
//   type Map<K, V> = std::collections::HashMap<K, V>;
//   include!(env!("HASHBENCH"));
//
// It needs default, insert, get, get_mut, remove, len and iter; reserve, shrink_to_fit, entry, clear and Clone are used if they are there.
// A library serves one key type: u32, or with the feature "hb_u64", "hb_u128" or "hb_string" one of those.
// Before Rust 1.82 it needs the feature "hb_old_rustc".
#[allow(unknown_lints, unexpected_cfgs, dead_code, deprecated, unused)]
mod hashbench {
    #[cfg(not(any(feature = "hb_u64", feature = "hb_u128", feature = "hb_string")))]
    mod keys {
        pub const TYPE: u32 = 0;
        pub type Word = u32;
        pub type Value = u32;
    }
    #[cfg(feature = "hb_u64")]
    mod keys {
        pub const TYPE: u32 = 1;
        pub type Word = u64;
        pub type Value = u64;
    }
    #[cfg(feature = "hb_u128")]
    mod keys {
        pub const TYPE: u32 = 3;
        pub type Word = u128;
        pub type Value = u64;
    }
    #[cfg(feature = "hb_string")]
    mod keys {
        pub const TYPE: u32 = 2;
        /// The address of a String from hb_make_keys.
        pub type Word = usize;
        pub type Value = u32;
    }
    use keys::Word;

    #[cfg(not(feature = "hb_value_bytes"))]
    mod values {
        pub type Value = super::keys::Value;
        pub fn value_of(number: u32) -> Value { number as Value }
        pub fn number(value: &Value) -> u32 { *value as u32 }
    }
    /// Under --value-bytes, whose number comes in the environment.
    #[cfg(feature = "hb_value_bytes")]
    mod values {
        const WORDS: usize = {
            let (digits, mut bytes, mut at) = (env!("HB_VALUE_BYTES").as_bytes(), 0, 0);
            while at < digits.len() {
                bytes = 10 * bytes + (digits[at] - b'0') as usize;
                at += 1;
            }
            bytes / 8
        };
        pub type Value = [u64; WORDS];
        pub fn value_of(number: u32) -> Value { [number as u64; WORDS] }
        pub fn number(value: &Value) -> u32 { value[0] as u32 }
    }
    use values::{number, value_of, Value};

    #[cfg(not(feature = "hb_string"))]
    type Key = Word;
    #[cfg(feature = "hb_string")]
    type Key = String;

    #[cfg(not(feature = "hb_string"))]
    unsafe fn key(word: &Word) -> &Word {
        word
    }

    #[cfg(feature = "hb_string")]
    unsafe fn key(word: &Word) -> &String {
        unsafe { &*(*word as *const String) }
    }

    #[cfg(not(feature = "hb_same_hash"))]
    type Table = super::Map<Key, Value>;
    #[cfg(feature = "hb_same_hash")]
    type Table = super::Map<Key, Value, families::Family>;
    #[cfg(feature = "hb_same_hash")]
    include!("hashbench_same_hash.rs");

    /// A type's own methods come before a trait's, so these serve only where it has none.
    trait Optional {
        fn reserve(&mut self, _entries: usize) {}
        fn shrink_to_fit(&mut self) {}
        fn shrink_to(&mut self, entries: usize);
        fn entry(&mut self, key: Key) -> Entry<'_>;
        fn clear(&mut self);
    }

    impl Optional for Table {
        fn shrink_to(&mut self, _entries: usize) {
            self.shrink_to_fit();
        }

        fn entry(&mut self, key: Key) -> Entry<'_> {
            Entry(self, key)
        }

        fn clear(&mut self) {
            *self = Table::default();
        }
    }

    struct Entry<'a>(&'a mut Table, Key);

    impl<'a> Entry<'a> {
        fn or_insert(self, value: Value) -> &'a mut Value {
            if self.0.get(&self.1).is_none() {
                self.0.insert(self.1.clone(), value);
            }
            self.0.get_mut(&self.1).unwrap()
        }
    }

    // Rust before 1.82 lacks the first form, and the 2024 edition refuses the second.
    #[cfg(not(feature = "hb_old_rustc"))]
    macro_rules! exported { ($function:item) => { #[unsafe(no_mangle)] $function }; }
    #[cfg(feature = "hb_old_rustc")]
    macro_rules! exported { ($function:item) => { #[no_mangle] $function }; }

    /// String keys as a program holds them, made before the clock starts.
    #[cfg(feature = "hb_string")]
    mod strings {
        /// A longer key has one record however often it is listed, and so gets one String.
        const LONGEST_COPIED: usize = 256;

        /// The strings, and their addresses. The first word of those is the address of this.
        struct Made(Vec<String>, Vec<usize>);

        exported! {
            extern "C" fn hb_make_keys(memory: *const u8, keys: *const u32, count: u32) -> *const usize {
                let count = count as usize;
                let made = Box::leak(Box::new(Made(Vec::with_capacity(count), Vec::with_capacity(count + 1))));
                let owner = made as *mut Made as usize;
                let Made(strings, addresses) = made;
                addresses.push(owner);
                let mut long = std::collections::BTreeMap::new();
                for i in 0..count {
                    // A record is a length, and then that many bytes of UTF-8.
                    let record = unsafe { memory.add(*keys.add(i) as usize) };
                    let bytes = unsafe { std::slice::from_raw_parts(record.add(4), *record.cast::<u32>() as usize) };
                    let mut make = || {
                        strings.push(unsafe { String::from_utf8_unchecked(bytes.to_vec()) });
                        &strings[strings.len() - 1] as *const String as usize
                    };
                    addresses.push(if bytes.len() > LONGEST_COPIED { *long.entry(record).or_insert_with(make) } else { make() });
                }
                unsafe { addresses.as_ptr().add(1) }
            }
        }

        exported! {
            extern "C" fn hb_free_keys(made: *const usize) {
                drop(unsafe { Box::from_raw(*made.sub(1) as *mut Made) });
            }
        }
    }

    pub struct Session {
        table: Option<Table>,
        maps: Vec<Table>,
        memory: *const u8,
        seed: u64,
        table_number: u64,
        operands: *const u32,
    }

    exported! {
        extern "C" fn hb_abi() -> u32 {
            1 << 8 | keys::TYPE
        }
    }

    exported! {
        extern "C" fn hb_open(memory: *const u8, seed: u64, _huge_pages: u32) -> Box<Session> {
            Box::new(Session { table: None, maps: Vec::new(), memory, seed, table_number: 0, operands: std::ptr::null() })
        }
    }

    exported! {
        extern "C" fn hb_close(_session: Box<Session>) {}
    }

    fn new_table(session: &Session, entries: u32) -> Table {
        #[cfg(feature = "hb_same_hash")]
        families::SEED.with(|seed| seed.set(session.seed + session.table_number));
        let mut table = Table::default();
        if entries > 0 {
            table.reserve(entries as usize);
        }
        table
    }

    exported! {
        extern "C" fn hb_reset(session: &mut Session, _slots: u32, entries: u32) {
            session.table = None;
            session.table = Some(new_table(session, entries));
        }
    }

    exported! {
        extern "C" fn hb_reset_maps(session: &mut Session, count: u32, _slots: u32, entries: u32) {
            session.table = None;
            session.maps = Vec::new();
            session.maps = (0..count).map(|_| new_table(session, entries)).collect();
        }
    }

    exported! {
        extern "C" fn hb_ask_maps(session: &Session, fact: u32) -> u64 {
            if fact == 0 { session.maps.iter().map(|table| table.len() as u64).sum() } else { 0 }
        }
    }

    exported! {
        extern "C" fn hb_clear(session: &mut Session, _keys: *const Word, _count: u32, _first_value: u32) -> u32 {
            session.table.as_mut().unwrap().clear();
            0
        }
    }

    exported! {
        extern "C" fn hb_ask(session: &Session, fact: u32) -> u64 {
            match (fact, &session.table) {
                (0, Some(table)) => table.len() as u64,
                _ => 0,
            }
        }
    }

    exported! {
        extern "C" fn hb_count_into(_session: &Session, _counts: *mut f64, _budget: u64) {}
    }

    exported! {
        extern "C" fn hb_renumber(session: &mut Session, _keys: *const Word, _count: u32, first_value: u32) -> u32 {
            session.table_number = first_value.into();
            0
        }
    }

    exported! {
        extern "C" fn hb_values(session: &Session, out: *mut u32, _count: u32, _first_value: u32) -> u32 {
            let mut count = 0;
            for (_, value) in session.table.as_ref().unwrap().iter() {
                unsafe { *out.add(count) = number(value) };
                count += 1;
            }
            count as u32
        }
    }

    /// Has a `clone_of` of its own where the type is Clone, and otherwise gets the trait's.
    struct Cloner<T>(std::marker::PhantomData<T>);

    impl<T: Clone> Cloner<T> {
        const IS_CLONE: bool = true;

        #[inline(always)]
        fn clone_of(table: &T) -> T {
            table.clone()
        }

        #[inline(always)]
        fn assign(table: &mut T, original: &T) {
            table.clone_from(original);
        }
    }

    trait NotClone {
        const IS_CLONE: bool = false;

        fn clone_of(_table: &Table) -> Table {
            unreachable!()
        }

        fn assign(_table: &mut Table, _original: &Table) {
            unreachable!()
        }
    }

    impl NotClone for Cloner<Table> {}

    exported! {
        extern "C" fn hb_clone_obstacle(_session: &Session, _keys: *const Word, _count: u32, _first_value: u32) -> u32 {
            !Cloner::<Table>::IS_CLONE as u32
        }
    }

    exported! {
        extern "C" fn hb_clone(session: &mut Session, _keys: *const Word, _count: u32, keeps_copy: u32) -> u32 {
            let table = session.table.as_mut().unwrap();
            let mut copy = Cloner::<Table>::clone_of(table);
            // The compiler must take the copy to be read, or it could leave it unmade.
            unsafe { std::arch::asm!("/* {0} */", in(reg) &mut copy as *mut Table, options(nostack)) };
            let size = copy.len() as u32;
            if keeps_copy == 1 {
                *table = copy;
            }
            size
        }
    }

    /// The table during one timed call.
    struct Call<'a>(&'a mut Table);

    impl Call<'_> {
        /// The value + 1, or 0.
        #[inline(always)]
        fn get(&self, word: &Word) -> u32 {
            self.0.get(unsafe { key(word) }).map_or(0, |value| number(value) + 1)
        }

        /// 1 if the key was new.
        #[inline(always)]
        fn set(&mut self, word: &Word, value: u32) -> u32 {
            let key = unsafe { key(word) };
            let before = self.0.len();
            self.0.insert(key.to_owned(), value_of(value));
            (self.0.len() - before) as u32
        }

        /// As hb_set_step in hashbench_maps.h: of a large value that is there already, only the number is written.
        #[inline(always)]
        fn set_step(&mut self, word: &Word, value: u32) {
            #[cfg(feature = "hb_value_bytes")]
            if std::mem::size_of::<Value>() > 8 {
                self.0.entry(unsafe { key(word) }.to_owned()).or_insert(value_of(value))[0] = value.into();
                return;
            }
            self.set(word, value);
        }

        /// 1 if the key was there.
        #[inline(always)]
        fn remove(&mut self, word: &Word) -> u32 {
            self.0.remove(unsafe { key(word) }).is_some() as u32
        }
    }

    /// A timed call that sums `$each` over the keys. hashbench.h says what each must do.
    macro_rules! bulk {
        ($name:ident, $step:literal, |$call:ident, $words:ident, $index:ident, $first:ident, $last:ident| $each:expr) => {
            exported! {
                extern "C" fn $name(session: &mut Session, keys: *const Word, count: u32, $first: u32) -> u32 {
                    let mut $call = Call(session.table.as_mut().unwrap());
                    let (mut sum, mut $last) = (0u32, 0u32);
                    if count == 0 {
                        return 0;
                    }
                    for ($words, $index) in unsafe { std::slice::from_raw_parts(keys, count as usize) }.chunks_exact($step).zip(0u32..) {
                        $last = $each;
                        sum = sum.wrapping_add($last);
                    }
                    sum
                }
            }
        };
    }

    bulk!(hb_insert, 1, |call, words, i, first, last| call.set(&words[0], first + i));
    bulk!(hb_find, 1, |call, words, i, first, last| call.get(&words[0]));
    bulk!(hb_chain, 1, |call, words, i, first, last| call.get(&(words[0] ^ (last >> 31) as Word)));
    bulk!(hb_erase, 1, |call, words, i, first, last| call.remove(&words[0]));
    bulk!(hb_churn, 2, |call, words, i, first, last| call.remove(&words[0]) + call.set(&words[1], 0));
    bulk!(hb_mixed, 10, |call, words, i, first, last| {
        let sum = words[..9].iter().fold(0u32, |sum, word| sum.wrapping_add(call.get(word)));
        call.set(&words[9], first + i);
        sum
    });
    bulk!(hb_tally, 1, |call, words, i, first, last| {
        let count = call.0.entry(unsafe { key(&words[0]) }.to_owned()).or_insert(value_of(0));
        *count = value_of(number(count) + 1);
        number(count)
    });
    bulk!(hb_toggle, 1, |call, words, i, first, last| if call.remove(&words[0]) == 1 { 0 } else { call.set(&words[0], 0) });

    fn sum_of(table: &Table) -> u32 {
        table.iter().fold(0u32, |sum, (_, value)| sum.wrapping_add(number(value) + 1))
    }

    exported! {
        extern "C" fn hb_iterate(session: &Session, _keys: *const Word, _count: u32, _first_value: u32) -> u32 {
            sum_of(session.table.as_ref().unwrap())
        }
    }

    exported! {
        extern "C" fn hb_operands(session: &mut Session, _keys: *const Word, _count: u32, operands: u32) -> u32 {
            session.operands = unsafe { session.memory.add(operands as usize) }.cast();
            1
        }
    }

    #[inline(never)]
    fn first(table: &mut Table, kept: usize) -> u32 {
        let mut found = 0;
        loop {
            let key: Key = match table.iter().next() {
                Some((key, _)) => key.to_owned(),
                None => return found,
            };
            found += 1;
            if table.len() <= kept || table.remove(&key).is_none() || table.len() == kept {
                return found;
            }
        }
    }

    exported! {
        extern "C" fn hb_lives(_session: &Session, _keys: *const Word, count: u32, _first_value: u32) -> u32 {
            (count > 0 && !Cloner::<Table>::IS_CLONE) as u32
        }
    }

    /// HB_STEP_LIFE, on one of the tables at `maps`.
    #[inline(never)]
    fn life_step(table: &mut Table, maps: *const Table, operand: usize) -> u32 {
        let (entries, number) = (table.len(), operand >> 2);
        match operand & 3 {
            0 => *table = Table::default(),
            1 => *table = Cloner::<Table>::clone_of(unsafe { &*maps.add(number) }),
            2 => Cloner::<Table>::assign(table, unsafe { &*maps.add(number) }),
            // hashbrown fills seven slots of eight.
            _ => table.shrink_to(number / 8 * 7),
        }
        (if operand & 3 == 0 { entries } else { table.len() }) as u32
    }

    exported! {
        extern "C" fn hb_replay(session: &mut Session, keys: *const Word, count: u32, first_value: u32, steps: u32) -> u32 {
            let maps: *mut Table = session.table.as_mut().map_or(session.maps.as_mut_ptr(), |table| table);
            let steps = unsafe { session.memory.add(steps as usize) }.cast::<u32>();
            (0..count).fold(0u32, |sum, i| {
                let (word, step) = unsafe { (&*keys.add(i as usize), *steps.add(i as usize)) };
                let mut call = Call(unsafe { &mut *maps.add(step as usize >> 3) });
                let operand = || unsafe { *session.operands.add((first_value + i) as usize) } as usize;
                sum.wrapping_add(match step & 7 {
                    0 => call.get(word),
                    1 => (call.set_step(word, first_value + i), 0).1,
                    2 => call.remove(word),
                    3 => (call.0.clear(), 0).1,
                    4 => sum_of(call.0),
                    5 => first(call.0, operand()),
                    6 => (call.0.reserve(operand().saturating_sub(call.0.len())), 0).1,
                    _ => life_step(call.0, maps, operand()),
                })
            })
        }
    }
}
