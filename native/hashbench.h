/* What hashbench calls in a native table. docs/your-own.md has the examples.
 *
 * Most tables never implement this themselves: a C table ends by including hashbench_loops.h, and
 * a C++ class by including hashbench_map.hpp. Implement it directly to batch or prefetch.
 *
 * A library serves one key type. hashbench compiles a source file once for each that it needs,
 * with -DHB_U32 (the default), -DHB_U64, -DHB_U128 or -DHB_STRING.
 */
#ifndef HASHBENCH_H
#define HASHBENCH_H

/* A table's own warning flags, such as -Werror, are not for hashbench's headers. -Wsystem-headers shows their warnings. */
#pragma GCC system_header

#include <stddef.h>
#include <stdint.h>

/* hb_word is an element of a key array; hb_key is the key that it stands for. */
#if defined(HB_U64)
#define HB_KEY_TYPE 1
typedef uint64_t hb_word, hb_key, hb_number;
#elif defined(HB_U128)
#define HB_KEY_TYPE 3
/* Aligned as a pair of uint64_t is, so that an entry has no padding. */
__extension__ typedef unsigned __int128 hb_u128 __attribute__((aligned(8)));
#ifdef __cplusplus
/* It acts as its number. It is a class so that it can have a hash, which hashbench_map.hpp gives it. */
struct hb_key {
  hb_u128 bits;
  hb_key() = default;
  constexpr hb_key(hb_u128 number) : bits(number) {}
  constexpr operator hb_u128() const { return bits; }
};
#else
typedef hb_u128 hb_key;
#endif
typedef hb_key hb_word;
typedef uint64_t hb_number;
#elif defined(HB_STRING)
#define HB_KEY_TYPE 2
/* The word is an offset into `memory`, where a uint32_t length is followed by that many bytes of UTF-8. */
typedef uint32_t hb_word, hb_number;
typedef struct {
  const char *data;
  size_t length;
} hb_key;
#else
#define HB_KEY_TYPE 0
typedef uint32_t hb_word, hb_key, hb_number;
#endif

#ifdef HB_WIDE_VALUES
#ifndef HB_VALUE_BYTES
#define HB_VALUE_BYTES 56
#endif
/* Under --value-bytes 16 and up. It acts as its number, and a C source is then compiled as C++, so a table needs no change. */
struct hb_value {
  uint64_t words[HB_VALUE_BYTES / 8];
  hb_value() = default;
  hb_value(uint64_t number) {
    for (uint64_t &word : words) word = number;
  }
  operator uint64_t() const { return words[0]; }
  hb_value &operator++() { return *this = words[0] + 1; }
};
#elif defined(HB_VALUE_BYTES)
typedef uint64_t hb_value;
#else
typedef hb_number hb_value;
#endif

#define HB_ABI (1 << 8 | HB_KEY_TYPE)

#ifdef __cplusplus
#define HB_API extern "C" __attribute__((visibility("default")))
#define HB_NOEXCEPT noexcept
#else
#define HB_API __attribute__((visibility("default")))
#define HB_NOEXCEPT
#endif

/* Returns HB_ABI. */
HB_API uint32_t hb_abi(void) HB_NOEXCEPT;

/* A session holds one table at a time, on one thread. Several may be open at once. */
typedef struct hb_session hb_session;
HB_API hb_session *hb_open(const char *memory, uint64_t seed, uint32_t huge_pages) HB_NOEXCEPT;
HB_API void hb_close(hb_session *session) HB_NOEXCEPT;

/* Starts an empty table of `slots` slots with room for `entries`. With 0 entries it must grow. */
HB_API void hb_reset(hb_session *session, uint32_t slots, uint32_t entries) HB_NOEXCEPT;

/* hb_ask returns 0 for what the table does not know. */
enum hb_fact { HB_SIZE, HB_BYTES, HB_PEAK_BYTES, HB_SLOTS, HB_REFUSAL };
/* Answers to HB_REFUSAL, which make a case infeasible instead of failed. */
enum hb_refusal { HB_NO_PLACEMENT = 2, HB_OVER_BUDGET = 4 };
HB_API uint64_t hb_ask(hb_session *session, uint32_t fact) HB_NOEXCEPT;

/* The timed calls. `keys` points straight into the shared buffer, and must not be written. */
#define HB_BULK(name) \
  HB_API uint32_t name(hb_session *session, const hb_word *keys, uint32_t count, uint32_t first_value) HB_NOEXCEPT

HB_BULK(hb_insert);  /* stores key i with first_value + i; returns how many were new */
HB_BULK(hb_find);    /* returns the sum of value + 1 over the keys found */
HB_BULK(hb_chain);   /* as hb_find, each key XORed with the last value >> 31 (which is 0) */
HB_BULK(hb_erase);   /* returns how many were there */
HB_BULK(hb_churn);   /* erases a key and inserts the next, in turn; returns how many changed the table */
HB_BULK(hb_mixed);   /* of each ten keys, finds nine and gives the tenth first_value++; sums as hb_find */
HB_BULK(hb_tally);   /* returns the sum of ++table[key] */
HB_BULK(hb_toggle);  /* erases each key if it is there, else inserts it; returns the insertions */
HB_BULK(hb_iterate); /* takes no keys; returns the sum of value + 1 over all entries */

/* Optional. A workload that needs one of these is infeasible without it. */
HB_BULK(hb_trace);    /* serves for a simple trace where there is no hb_replay:
                         byte i at memory + first_value says to get (0), set to i (1) or erase (2) key i;
                         sums as hb_find, and 1 for each key erased */
HB_BULK(hb_values);   /* writes the values over `keys`, as uint32_t in iteration order; returns how many, or HB_CANNOT */
#define HB_CANNOT UINT32_MAX
HB_BULK(hb_renumber); /* later tables are to add first_value to the session's seed */
HB_BULK(hb_clear);    /* takes no keys; empties the table, and keeps its slots if its design does */
HB_BULK(hb_is_set);   /* takes no keys; returns 1 if the table stores no values, so that every key's value reads as 0 */

/* Optional, for the workload `clone`. hb_clone takes no keys. It copies the table and returns the copy's size. It destroys the
 * copy or, if first_value is 1, keeps that and destroys the original. hb_clone_obstacle may be left out. It is given keys
 * that the table holds, and returns why hb_clone must not be called, or 0. */
HB_BULK(hb_clone);
enum hb_why_no_clone { HB_NOT_COPYABLE = 1, HB_SHALLOW_COPY };
HB_BULK(hb_clone_obstacle);

/* Optional, for traces and --maps. hb_reset_maps is hb_reset for `count` tables; with a count of 0 it only destroys them.
 * After a plain hb_reset, hb_replay works on that one table.
 * The steps of hb_replay are uint32_t at memory + steps, one for each key: a table's number times 8, plus one of
 * these operations. Key i is set to first_value + i. It sums as hb_find and hb_iterate, and 1 for each key erased. */
enum hb_operation { HB_STEP_GET, HB_STEP_SET, HB_STEP_ERASE, HB_STEP_CLEAR, HB_STEP_ITERATE, HB_STEP_FIRST, HB_STEP_RESERVE, HB_STEP_LIFE };
HB_API void hb_reset_maps(hb_session *session, uint32_t count, uint32_t slots, uint32_t entries) HB_NOEXCEPT;
HB_API uint32_t hb_replay(hb_session *session, const hb_word *keys, uint32_t count, uint32_t first_value, uint32_t steps) HB_NOEXCEPT;
HB_API uint64_t hb_ask_maps(hb_session *session, uint32_t fact) HB_NOEXCEPT; /* HB_SIZE or HB_SLOTS, over all the tables */

/* Optional. Without it, hb_replay is given neither HB_STEP_FIRST nor HB_STEP_RESERVE. It says that their operands are uint32_t at
 * memory + first_value, where that of step i is number first_value + i of hb_replay. It returns 1 if the table can take
 * HB_STEP_FIRST, which finds the first entry, removes entries from there until at most the operand are left, and sums 1 for
 * each entry that it finds. HB_STEP_RESERVE makes room for as many entries as its operand, if the table can. */
HB_BULK(hb_operands);

/* Optional. Without it, hb_replay is not given HB_STEP_LIFE. That step's operand is a number times 4, plus one of these events:
 *
 *   HB_DROP     the table is destroyed, and a new, empty one takes its place; it sums the entries that were destroyed
 *   HB_COPY     the table, which is new, becomes a copy of the table of that number; it sums the copy's entries
 *   HB_ASSIGN   the same, for a table that has been used
 *   HB_SHRINK   the table gives back the slots that it does not need, if it can, but keeps that number; it sums its entries
 *
 * hb_lives is given one key to try a copy with, or none if there will be no copies. It returns an hb_why_no_clone, or 0. */
enum hb_life_event { HB_DROP, HB_COPY, HB_ASSIGN, HB_SHRINK };
HB_BULK(hb_lives);

/* Optional, for a table whose keys are objects, such as std::string. Before the clock starts, hb_make_keys turns a list of
 * keys into an array of as many pointers to such objects. Every call that takes keys then gets a part of that array as `keys`. */
HB_API void *hb_make_keys(const char *memory, const hb_word *keys, uint32_t count) HB_NOEXCEPT;
HB_API void hb_free_keys(void *made) HB_NOEXCEPT;

/* Optional. Returns why this build cannot do what its macros ask, which makes its cases infeasible, or else NULL. */
HB_API const char *hb_obstacle(void) HB_NOEXCEPT;

/* Called only on a build with -DHB_COUNTING; see hashbench_session.h. */
HB_API void hb_count_into(hb_session *session, double *tally, uint64_t budget) HB_NOEXCEPT;

#endif
