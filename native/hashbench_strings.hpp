// The part of hashbench_map.hpp that makes string keys into std::string objects, as a program holds them, before the clock starts.
#include <map>
#include <string>
#include <vector>

#include "hashbench_session.h"

#define HB_MAKES_KEYS
using hb_listed = uintptr_t;
using hb_given = const std::string &;

HB_WRAPPER hb_given hb_key_of(const char *, hb_listed address) { return *reinterpret_cast<const std::string *>(address); }

// A longer key has one record however often it is listed, and so gets one string.
constexpr uint32_t hb_longest_copied = 256;

// The word before the array points to the vector that owns its strings.
void *hb_make_keys(const char *memory, const hb_word *keys, uint32_t count) noexcept {
  auto *strings = new std::vector<std::string>;
  strings->reserve(count);
  hb_listed *made = new hb_listed[size_t{count} + 1] + 1;
  made[-1] = reinterpret_cast<hb_listed>(strings);
  std::map<hb_word, uint32_t> first_places;
  for (uint32_t i = 0; i < count; i++) {
    uint32_t length;
    memcpy(&length, memory + keys[i], sizeof length);
    uint32_t first = length > hb_longest_copied ? first_places.try_emplace(keys[i], i).first->second : i;
    made[i] = first < i ? made[first] : reinterpret_cast<hb_listed>(&strings->emplace_back(memory + keys[i] + sizeof length, length));
  }
  return made;
}

void hb_free_keys(void *made) noexcept {
  hb_listed *start = static_cast<hb_listed *>(made) - 1;
  delete reinterpret_cast<std::vector<std::string> *>(*start);
  delete[] start;
}
