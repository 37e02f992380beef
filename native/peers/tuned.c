/* The ceiling: as fast a table as we can write in C.
 *
 * A bucket is 8 keys and then their 8 values: one cache line with u32 keys, and two with u64. One SIMD compare
 * searches it, and the bulk loops prefetch the bucket of a later key. A full bucket passes keys on to the next, and
 * a deletion from it pulls one back, so a search ends at the first bucket with a vacancy. Key 0 marks a vacancy, and
 * its own entry is kept beside the buckets. Its low load buys speed with memory.
 */
#include "hashbench_session.h"

#define SLOTS 8
/* A table in cache is quickest when few buckets are full, and a larger one when it takes less memory. */
#define NEAR_LOAD_LIMIT 0.45
#define FAR_LOAD_LIMIT 0.6
/* Beyond this, a prefetch saves more than its hash costs. */
#define NEAR_BYTES (256 * 1024)
#define HB_PREFETCH_AHEAD 32
#define RUN_KEYS 512
#define RARE __attribute__((noinline, cold))
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

typedef struct {
  hb_key keys[SLOTS];
  hb_value values[SLOTS];
} bucket;

typedef struct {
  bucket *buckets;
  void *block;
  unsigned long long seed, mask, count, limit;
  hb_value zero_value;
  _Bool holds_zero, is_predictable;
} table;

/* A bit for each of a bucket's keys that equals `key`. */
#if defined(__AVX2__)
#include <immintrin.h>
static inline unsigned lanes_of(const bucket *b, hb_key key) {
  const __m256i *keys = (const __m256i *)b->keys;
#ifdef HB_U64
  __m256i wanted = _mm256_set1_epi64x((long long)key);
  return (unsigned)(_mm256_movemask_pd((__m256d)_mm256_cmpeq_epi64(keys[0], wanted)) | _mm256_movemask_pd((__m256d)_mm256_cmpeq_epi64(keys[1], wanted)) << 4);
#else
  return (unsigned)_mm256_movemask_ps((__m256)_mm256_cmpeq_epi32(keys[0], _mm256_set1_epi32((int)key)));
#endif
}
#elif defined(__SSE2__)
#include <emmintrin.h>
static inline unsigned lanes_of(const bucket *b, hb_key key) {
  const __m128i *keys = (const __m128i *)b->keys;
  unsigned lanes = 0;
#ifdef HB_U64
  for (int i = 0; i < 4; i++) {
    __m128i halves = _mm_cmpeq_epi32(keys[i], _mm_set1_epi64x((long long)key));
    lanes |= (unsigned)_mm_movemask_pd((__m128d)_mm_and_si128(halves, _mm_shuffle_epi32(halves, 0xb1))) << 2 * i;
  }
#else
  for (int i = 0; i < 2; i++) lanes |= (unsigned)_mm_movemask_ps((__m128)_mm_cmpeq_epi32(keys[i], _mm_set1_epi32((int)key))) << 4 * i;
#endif
  return lanes;
}
#elif defined(__aarch64__)
#include <arm_neon.h>
static inline uint16x4_t equal_four(const hb_key *keys, hb_key key) {
#ifdef HB_U64
  uint64x2_t wanted = vdupq_n_u64(key);
  return vmovn_u32(vcombine_u32(vmovn_u64(vceqq_u64(vld1q_u64(keys), wanted)), vmovn_u64(vceqq_u64(vld1q_u64(keys + 2), wanted))));
#else
  return vmovn_u32(vceqq_u32(vld1q_u32(keys), vdupq_n_u32(key)));
#endif
}

static inline unsigned lanes_of(const bucket *b, hb_key key) {
  const uint16x8_t bits = {1, 2, 4, 8, 16, 32, 64, 128};
  return vaddvq_u16(vandq_u16(vcombine_u16(equal_four(b->keys, key), equal_four(b->keys + 4, key)), bits));
}
#else
static inline unsigned lanes_of(const bucket *b, hb_key key) {
  unsigned lanes = 0;
  for (int i = 0; i < SLOTS; i++) lanes |= (unsigned)(b->keys[i] == key) << i;
  return lanes;
}
#endif

/* A u32 key needs only a product's top half. A u64 key gets a 128-bit product, with its halves folded together. */
static inline size_t home_of(const table *t, hb_key key) {
  if (sizeof key == 4) return (size_t)((key ^ t->seed) * 0x9e3779b97f4a7c15 >> 32 & t->mask);
  __uint128_t product = (__uint128_t)(key ^ t->seed) * 0x9e3779b97f4a7c15;
  return (size_t)(((uint64_t)(product >> 64) ^ (uint64_t)product >> 32) & t->mask);
}

static size_t limit_of(size_t buckets) {
  return (size_t)((buckets * sizeof(bucket) > NEAR_BYTES ? FAR_LOAD_LIMIT : NEAR_LOAD_LIMIT) * SLOTS * (double)buckets);
}

static void allocate_buckets(table *t, size_t count) {
  t->block = hb_alloc(count * sizeof(bucket) + 128);
  if (!t->block) abort();
  t->buckets = (bucket *)(((uintptr_t)t->block + 127) & ~(uintptr_t)127);
  t->mask = count - 1;
  t->limit = limit_of(count);
}

static void new_buckets(table *t, size_t count) {
  allocate_buckets(t, count);
  memset(t->buckets, 0, count * sizeof(bucket));
}

#define HB_IN_PLACE
static void table_construct(table *t, uint32_t slots, uint32_t entries, uint64_t seed) {
  (void)slots;
  t->count = t->holds_zero = t->is_predictable = 0;
  size_t count = 2;
  while (limit_of(count) <= entries) count *= 2;
  t->seed = (seed + 1) * 0xbf58476d1ce4e5b9;
  new_buckets(t, count);
}

static void table_destruct(table *t) { hb_free(t->block); }

#include "on-heap.h"

#define HB_HAS_CLEAR
static void table_clear(table *t) {
  memset(t->buckets, 0, (t->mask + 1) * sizeof(bucket));
  t->count = t->holds_zero = 0;
}

static inline int is_far(const table *t) { return t->mask >= NEAR_BYTES / sizeof(bucket); }

static inline void prefetch(const table *t, hb_key key) {
  const bucket *b = &t->buckets[home_of(t, key)];
  __builtin_prefetch(b->keys);
  if (sizeof(bucket) > 64) __builtin_prefetch(b->values);
}

static inline void table_prefetch(table *t, hb_key key) {
  if (is_far(t)) prefetch(t, key);
}

/* The whole search. The functions below settle the usual key at its home, and leave the others to this. */
static RARE __attribute__((pure)) hb_value *search(table *t, hb_key key) {
  if (!key) return t->holds_zero ? &t->zero_value : NULL;
  for (size_t index = home_of(t, key);; index = (index + 1) & t->mask) {
    bucket *b = &t->buckets[index];
    unsigned lanes = lanes_of(b, key);
    if (lanes) return &b->values[__builtin_ctz(lanes)];
    if (lanes_of(b, 0)) return NULL;
  }
}

static inline void place(table *t, hb_key key, hb_value value) {
  for (size_t index = home_of(t, key);; index = (index + 1) & t->mask) {
    bucket *b = &t->buckets[index];
    unsigned vacant = lanes_of(b, 0);
    if (!vacant) continue;
    b->keys[__builtin_ctz(vacant)] = key;
    b->values[__builtin_ctz(vacant)] = value;
    return;
  }
}

/* A bucket splits in two. Their vacancies stay in a register, since reading a bucket just after writing to it stalls the processor. */
static __attribute__((noinline)) void grow(table *t) {
  table old = *t;
  size_t half = old.mask + 1;
  new_buckets(t, 2 * half);
  table larger = *t;
  for (size_t index = 0; index < half; index++) {
    const bucket *b = &old.buckets[index];
    unsigned vacant = lanes_of(&larger.buckets[index], 0) | lanes_of(&larger.buckets[index + half], 0) << SLOTS, left = 0;
    for (unsigned held = lanes_of(b, 0) ^ 255; held; held &= held - 1) {
      int from = __builtin_ctz(held);
      size_t home = home_of(&larger, b->keys[from]);
      unsigned own = vacant & 255u << SLOTS * (home >= half);
      if (UNLIKELY((home & old.mask) != index || !own)) {
        left |= 1u << from;
        continue;
      }
      vacant ^= own & -own;
      larger.buckets[home].keys[(unsigned)__builtin_ctz(own) % SLOTS] = b->keys[from];
      larger.buckets[home].values[(unsigned)__builtin_ctz(own) % SLOTS] = b->values[from];
    }
    for (; left; left &= left - 1) place(&larger, b->keys[__builtin_ctz(left)], b->values[__builtin_ctz(left)]);
  }
  hb_free(old.block);
}

static RARE hb_value *add_slowly(table *t, hb_key key, hb_value value) {
  hb_value *found = search(t, key);
  if (found) return found;
  if (t->count++ >= t->limit) grow(t);
  if (key) place(t, key, value);
  else t->holds_zero = 1, t->zero_value = value;
  return NULL;
}

static RARE int remove_slowly(table *t, hb_key key) {
  hb_value *found = search(t, key);
  if (!found) return 0;
  t->count--;
  if (!key) return t->holds_zero = 0, 1;
  size_t hole = (size_t)((char *)found - (char *)t->buckets) / sizeof(bucket);
  int slot = (int)(found - t->buckets[hole].values), was_full = !lanes_of(&t->buckets[hole], 0);
  t->buckets[hole].keys[slot] = 0;
  for (size_t index = (hole + 1) & t->mask; was_full; index = (index + 1) & t->mask) {
    bucket *b = &t->buckets[index];
    unsigned held = lanes_of(b, 0) ^ 255;
    was_full = held == 255;
    for (; held; held &= held - 1) {
      int other = __builtin_ctz(held);
      if (((index - home_of(t, b->keys[other])) & t->mask) < ((index - hole) & t->mask)) continue;
      t->buckets[hole].keys[slot] = b->keys[other];
      t->buckets[hole].values[slot] = b->values[other];
      b->keys[other] = 0;
      hole = index, slot = other;
      break;
    }
  }
  return 1;
}

/* Whether the key is there decides no branch. */
static inline uint32_t look_up(table *t, const table *copy, hb_key key) {
  const bucket *b = &copy->buckets[home_of(copy, key)];
  unsigned lanes = lanes_of(b, key), vacant = lanes_of(b, 0);
  /* They are equal for key 0, and for a full bucket without the key. */
  if (UNLIKELY(lanes == vacant)) {
    const hb_value *found = search(t, key);
    return found ? (uint32_t)*found : UINT32_MAX;
  }
  return (uint32_t)b->values[__builtin_ctz(lanes | 1u << (SLOTS - 1))] | -(uint32_t)(lanes == 0);
}

static inline uint32_t table_look_up(table *t, hb_key key) { return look_up(t, t, key); }

/* The sum of value + 1 over some keys. With `ahead`, that many more may be read. Each call has constants for the last two. */
static inline __attribute__((always_inline)) uint32_t find_run(table *t, const hb_key *keys, size_t count, size_t *absent, int ahead, int is_predictable) {
  const table copy = *t;
  uint32_t sum = 0;
  size_t missing = 0;
  for (const hb_key *end = keys + count; keys < end; keys++) {
    if (ahead) prefetch(&copy, keys[ahead]);
    if (!is_predictable || UNLIKELY(!*keys)) {
      uint32_t value = look_up(t, &copy, *keys);
      sum += value + 1;
      missing += value == UINT32_MAX;
      continue;
    }
    for (size_t index = home_of(&copy, *keys);; index = (index + 1) & copy.mask) {
      const bucket *b = &copy.buckets[index];
      unsigned lanes = lanes_of(b, *keys);
      if (__builtin_expect(lanes != 0, 1)) sum += (uint32_t)b->values[__builtin_ctz(lanes)] + 1;
      else if (__builtin_expect(lanes_of(b, 0) != 0, 1)) missing++;
      else continue;
      break;
    }
  }
  *absent = missing;
  return sum;
}

/* A branch on whether a key is there is quickest while nearly all are, or nearly none. Each run of keys goes by the last. */
static inline uint32_t table_find_many(table *t, const hb_key *keys, size_t count) {
  uint32_t sum = 0;
  for (size_t done = 0, length, absent; done < count; done += length) {
    int ahead = is_far(t) && count - done > HB_PREFETCH_AHEAD;
    length = count - done - (ahead ? HB_PREFETCH_AHEAD : 0);
    if (length > RUN_KEYS) length = RUN_KEYS;
    if (ahead && t->is_predictable) sum += find_run(t, keys + done, length, &absent, HB_PREFETCH_AHEAD, 1);
    else if (ahead) sum += find_run(t, keys + done, length, &absent, HB_PREFETCH_AHEAD, 0);
    else if (t->is_predictable) sum += find_run(t, keys + done, length, &absent, 0, 1);
    else sum += find_run(t, keys + done, length, &absent, 0, 0);
    t->is_predictable = absent <= length / 16 || absent >= length - length / 16;
  }
  return sum;
}

static inline hb_value *table_find(table *t, hb_key key) { return search(t, key); }

static inline hb_value *table_add(table *t, hb_key key, hb_value value) {
  bucket *b = &t->buckets[home_of(t, key)];
  unsigned lanes = lanes_of(b, key), vacant = lanes_of(b, 0);
  if (UNLIKELY(lanes == vacant)) return add_slowly(t, key, value);
  if (lanes) return &b->values[__builtin_ctz(lanes)];
  if (UNLIKELY(t->count >= t->limit)) return add_slowly(t, key, value);
  b->keys[__builtin_ctz(vacant)] = key;
  b->values[__builtin_ctz(vacant)] = value;
  t->count++;
  return NULL;
}

static inline int table_remove(table *t, hb_key key) {
  bucket *b = &t->buckets[home_of(t, key)];
  unsigned lanes = lanes_of(b, key);
  if (UNLIKELY(!key || !lanes_of(b, 0))) return remove_slowly(t, key);
  if (!lanes) return 0;
  b->keys[__builtin_ctz(lanes)] = 0;
  t->count--;
  return 1;
}

static uint32_t table_sum(table *t) {
  uint32_t sum = t->holds_zero ? (uint32_t)t->zero_value + 1 : 0;
  for (const bucket *b = t->buckets; b <= t->buckets + t->mask; b++) {
    for (int i = 0; i < SLOTS; i++) sum += ((uint32_t)b->values[i] + 1) & -(uint32_t)(b->keys[i] != 0);
  }
  return sum;
}

static uint32_t table_values(table *t, uint32_t *out) {
  uint32_t count = 0;
  if (t->holds_zero) out[count++] = (uint32_t)t->zero_value;
  for (const bucket *b = t->buckets; b <= t->buckets + t->mask; b++) {
    for (int i = 0; i < SLOTS; i++) {
      if (b->keys[i]) out[count++] = (uint32_t)b->values[i];
    }
  }
  return count;
}

static int table_first(table *t, int remove) {
  if (t->holds_zero) return !remove || table_remove(t, 0);
  for (const bucket *b = t->buckets; b <= t->buckets + t->mask; b++) {
    unsigned held = lanes_of(b, 0) ^ 255;
    if (held) return !remove || table_remove(t, b->keys[__builtin_ctz(held)]);
  }
  return 0;
}

static void table_reserve(table *t, uint32_t entries) {
  size_t count = t->mask + 1;
  while (limit_of(count) < entries) count *= 2;
  if (t->count == 0 && count > t->mask + 1) hb_free(t->block), new_buckets(t, count);
  while (t->mask + 1 < count) grow(t);
}

#define HB_HAS_COPY
static void table_construct_copy(table *t, table *original) {
  *t = *original;
  allocate_buckets(t, t->mask + 1);
  memcpy(t->buckets, original->buckets, (t->mask + 1) * sizeof(bucket));
}

#define HB_HAS_SHRINK
static void table_shrink(table *t, uint32_t least) {
  const table old = *t;
  size_t count = t->mask + 1;
  while (count > 2 && SLOTS * (count / 2) >= least && limit_of(count / 2) > t->count) count /= 2;
  if (count > t->mask) return;
  new_buckets(t, count);
  for (const bucket *b = old.buckets; b <= old.buckets + old.mask; b++) {
    for (unsigned held = lanes_of(b, 0) ^ 255; held; held &= held - 1) place(t, b->keys[__builtin_ctz(held)], b->values[__builtin_ctz(held)]);
  }
  hb_free(old.block);
}

static size_t table_size(table *t) { return t->count; }
static size_t table_slots(table *t) { return SLOTS * (t->mask + 1); }

#define HB_HAS_FIND_MANY
#define HB_HAS_LOOK_UP
#define HB_HAS_VALUES
#define HB_HAS_FIRST
#define HB_HAS_RESERVE
/* Everything is inlined into the loops, as in the kernels. */
#define HB_FLATTEN
#include "hashbench_loops.h"
