/* The families of src/tables/kernels/hashes/, drawn from the same random numbers, or the user's own function. Its header comes first. */
#include "hashbench_session.h"

static inline uint64_t hb_splitmix64(uint64_t *state) {
  uint64_t word = *state += 0x9e3779b97f4a7c15;
  word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
  word = (word ^ word >> 27) * 0x94d049bb133111eb;
  return word ^ word >> 31;
}

#if defined(HB_HASH_FILE)

typedef struct {
  uint64_t seed;
} hasher;

static inline void draw(hasher *h, uint64_t *random) { h->seed = hb_splitmix64(random); }

static inline uint64_t whole_hash(const hasher *h, hb_key key) {
#ifdef HB_STRING
  return hb_hash_bytes(key.data, key.length, h->seed);
#else
  return hb_hash_bytes(&key, sizeof key, h->seed);
#endif
}

static inline uint32_t place_of(const hasher *h, hb_key key, uint32_t mask) { return (uint32_t)whole_hash(h, key) & mask; }

#elif defined(HASH_MULTIPLY_SHIFT)

typedef struct {
  hb_key multiplier;
} hasher;

static inline void draw(hasher *h, uint64_t *random) {
  h->multiplier = (hb_key)hb_splitmix64(random) | 1;
#ifdef HB_U128
  h->multiplier = h->multiplier | (hb_u128)hb_splitmix64(random) << 64;
#endif
}

static inline uint32_t place_of(const hasher *h, hb_key key, uint32_t mask) {
  return (uint32_t)(h->multiplier * key >> (8 * sizeof key - 32)) >> __builtin_clz(mask);
}

#elif defined(HASH_TABULATION)

typedef struct {
  uint32_t words[sizeof(hb_key)][256];
} hasher;

static inline void draw(hasher *h, uint64_t *random) {
  for (size_t at = 0; at < sizeof *h; at += 8) {
    uint64_t word = hb_splitmix64(random);
    memcpy((char *)h + at, &word, 8);
  }
}

static inline uint32_t place_of(const hasher *h, hb_key key, uint32_t mask) {
  uint32_t hash = 0;
  for (size_t byte = 0; byte < sizeof key; byte++) hash ^= h->words[byte][key >> 8 * byte & 255];
  return hash & mask;
}

#else

typedef struct {
  uint64_t before, between;
} hasher;

static inline void draw(hasher *h, uint64_t *random) {
  h->before = hb_splitmix64(random);
  h->between = hb_splitmix64(random);
}

static inline uint64_t hb_mix_wide(const hasher *h, uint64_t word) {
  word = (word ^ word >> 32 ^ h->before) * 0xff51afd7ed558ccd;
  return (word ^ word >> 32 ^ h->between) * 0xc4ceb9fe1a85ec53;
}

static inline uint32_t place_of(const hasher *h, hb_key key, uint32_t mask) {
#if defined(HB_STRING)
  uint64_t state = key.length * 0xc4ceb9fe1a85ec53, word = 0;
  size_t at = 0;
  for (; at + 8 <= key.length; at += 8) {
    memcpy(&word, key.data + at, 8);
    state = hb_mix_wide(h, state ^ word);
  }
  /* The last bytes are read in overlapping pieces, since a loop over them would mispredict. */
  const unsigned char *rest = (const unsigned char *)key.data + at;
  size_t left = key.length - at;
  uint32_t first, last;
  if (at) memcpy(&word, rest + left - 8, 8), word = word >> 8 >> (56 - 8 * left);
  else if (left >= 4) memcpy(&first, rest, 4), memcpy(&last, rest + left - 4, 4), word = first | (uint64_t)last << 8 * (left - 4);
  else if (left) word = rest[0] | rest[left / 2] << 8 * (left / 2) | rest[left - 1] << 8 * (left - 1);
  return (uint32_t)(hb_mix_wide(h, state ^ word) >> 32) & mask;
#elif defined(HB_U128)
  return (uint32_t)(hb_mix_wide(h, hb_mix_wide(h, (uint64_t)(key >> 64)) ^ (uint64_t)key) >> 32) & mask;
#elif defined(HB_U64)
  return (uint32_t)(hb_mix_wide(h, key) >> 32) & mask;
#else
  key = (key ^ key >> 16 ^ (uint32_t)h->before) * 0x85ebca6b;
  key = (key ^ key >> 13 ^ (uint32_t)h->between) * 0xc2b2ae35;
  return (key ^ key >> 16) & mask;
#endif
}

#endif
