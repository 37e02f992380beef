// Boost's map with a hash for any number of bytes. That is quick where it is inlined, since the length is then known, but it
// is large enough that a compiler may call it instead. A harness that forces it inline reports a speed that no program gets.
#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <cstring>

static uint64_t fold(uint64_t state, uint64_t word) {
  auto product = static_cast<unsigned __int128>(state ^ word) * 0xd6e8feb86659fd93;
  return product ^ product >> 64;
}

static uint64_t hash_of_bytes(const char *bytes, size_t count) {
  uint64_t lanes[3] = {count, 1, 2}, word;
  for (; count >= 24; count -= 24)
    for (auto &lane : lanes) {
      std::memcpy(&word, bytes, 8);
      lane = fold(lane, word);
      bytes += 8;
    }
  for (size_t taken; count > 0; count -= taken, bytes += taken) {
    taken = count < 8 ? count : 8;
    word = 0;
    std::memcpy(&word, bytes, taken);
    lanes[0] = fold(lanes[0], word);
  }
  return lanes[0] + lanes[1] + lanes[2];
}

// A second caller, with any length, keeps the compiler from specialising the hash for its one use.
__attribute__((used)) uint64_t hash_of_text(const char *text) { return hash_of_bytes(text, std::strlen(text)); }

// It is for integer keys.
struct bytes_hash {
  template <class Key> size_t operator()(const Key &key) const { return hash_of_bytes(reinterpret_cast<const char *>(&key), sizeof key); }
};

template <class Key, class Value> using called_map = boost::unordered_flat_map<Key, Value, bytes_hash>;
