/* The families of src/kernels/hashes/, drawn from the same random numbers. */
#include "hashbench_session.h"

static inline uint64_t splitmix64(uint64_t *state) {
  uint64_t word = *state += 0x9e3779b97f4a7c15;
  word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
  word = (word ^ word >> 27) * 0x94d049bb133111eb;
  return word ^ word >> 31;
}

#if defined(HASH_MULTIPLY_SHIFT)

typedef struct {
  hb_key multiplier;
} hasher;

static inline void draw(hasher *h, uint64_t *random) { h->multiplier = (hb_key)splitmix64(random) | 1; }

static inline uint32_t place_of(const hasher *h, hb_key key, uint32_t mask) {
  return (uint32_t)(h->multiplier * key >> (8 * sizeof key - 32)) >> __builtin_clz(mask);
}

#elif defined(HASH_TABULATION)

typedef struct {
  uint32_t words[sizeof(hb_key)][256];
} hasher;

static inline void draw(hasher *h, uint64_t *random) {
  for (size_t at = 0; at < sizeof *h; at += 8) {
    uint64_t word = splitmix64(random);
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
  h->before = splitmix64(random);
  h->between = splitmix64(random);
}

static inline uint32_t place_of(const hasher *h, hb_key key, uint32_t mask) {
#ifdef HB_U64
  key = (key ^ key >> 32 ^ h->before) * 0xff51afd7ed558ccd;
  return (uint32_t)((key ^ key >> 32 ^ h->between) * 0xc4ceb9fe1a85ec53 >> 32) & mask;
#else
  key = (key ^ key >> 16 ^ (uint32_t)h->before) * 0x85ebca6b;
  key = (key ^ key >> 13 ^ (uint32_t)h->between) * 0xc2b2ae35;
  return (key ^ key >> 16) & mask;
#endif
}

#endif
