// Logs what a program does to its maps, as a trace for `hashbench run --trace`. It needs C++17 and nothing else, so it can be copied alone.
//
//   hashbench::logged<std::unordered_map<long, int>> cells;
//
// All logged maps write to the file that $HASHBENCH_TRACE names. Without that variable they write nothing.
// src/keys/traces/formats/logger.ts describes the lines of that file.
#pragma once

#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <map>
#include <memory>
#include <mutex>
#include <new>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#ifndef _WIN32
#include <fcntl.h>
#include <pthread.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#endif

namespace hashbench {
namespace detail {

// Part 1: the file. Every process appends whole lines, and holds a shared lock on it. One that finds no other lock empties it first.

constexpr long unnumbered = -1;

// It holds a buffer and the numbers of destroyed maps, however long the trace gets. Its members need a `hold`.
class writer {
  static constexpr const char *heading = "op,key,map\n# c++\n# lives\n", *start = "# start\n";

  std::string path, text;
  std::FILE *file = nullptr;
  std::recursive_mutex mutex;
  size_t buffered = 64 * 1024;
  // What sets this process's maps apart from those of the first. A child finds its own when it first needs it.
  std::string prefix;
  bool is_new_child = false;
  long maps = 0, inherited_maps = 0;
  // By the size of their values, which a number keeps.
  std::map<size_t, std::vector<long>> free_numbers;
  std::map<std::string, long> left_out;
  std::set<const char *> remarks;

  writer() {
    const char *const named = std::getenv("HASHBENCH_TRACE");
    if (!named || !*named) return;
    const int error = errno;
    path = named;
    open();
    std::atexit([] {
      const hold held;
      if (std::exchange(get().buffered, 0)) get().text += "# end\n";
    });
    errno = error;
  }

#ifdef _WIN32
  void open() {
    check(file = std::fopen(path.c_str(), "w"));
    text.append(heading).append(start);
  }
  void join(const char *) {}
#else
  void open() {
    check(file = std::fopen(path.c_str(), "a"));
    std::setvbuf(file, nullptr, _IONBF, 0);
    const int descriptor = fileno(file);
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) {
      struct stat status;
      check(fstat(descriptor, &status) == 0 && (!S_ISREG(status.st_mode) || ftruncate(descriptor, 0) == 0));
      text = heading, flush();
    }
    flock(descriptor, LOCK_SH);
    join(start);
    pthread_atfork([] { get().mutex.lock(), get().flush(); }, [] { get().mutex.unlock(); }, [] { get().become_child(); });
  }

  // No two processes have both the same id and a line at the same place.
  void join(const char *line) {
    text = line, flush();
    const long long end = lseek(fileno(file), 0, SEEK_CUR), first_end = std::strlen(heading) + std::strlen(start);
    if (end > first_end || is_new_child) prefix = std::to_string(getpid()) + '.' + std::to_string(end < 0 ? 0 : end) + '.';
    is_new_child = false;
  }

  // A child often ends with _exit or exec, which it is not told of, so it holds no line back.
  void become_child() {
    new (&mutex) std::recursive_mutex;
    buffered = 0, is_new_child = true, inherited_maps = maps;
    free_numbers.clear();
  }
#endif

  void check(bool is_fine) const {
    if (is_fine) return;
    std::fprintf(stderr, "hashbench: cannot write the trace to %s: %s.\n", path.c_str(), std::strerror(errno));
    std::_Exit(EXIT_FAILURE);
  }

  void flush() {
    for (const auto &[what, count] : left_out)
      if (count != 0) text += "# left out: " + std::to_string(count) + ' ' + what + '\n';
    left_out.clear();
    check(std::fwrite(text.data(), 1, text.size(), file) == text.size() && std::fflush(file) == 0);
    text.clear();
  }

public:
  // It is never destroyed, since the destructors of static objects may still use their maps.
  static writer &get() {
    static writer *const only = new writer;
    return *only;
  }

  static bool is_on() { return get().file != nullptr; }

  // Keeps other threads out, and keeps the program's errno.
  class hold {
    const int error = errno;

  public:
    hold() {
      get().mutex.lock();
      if (get().is_new_child) get().join("# fork\n");
    }
    hold(const hold &) = delete;
    ~hold() {
      if (get().text.size() >= get().buffered) get().flush();
      get().mutex.unlock();
      errno = error;
    }
  };

  // Whether the map got this number before a fork. This process's copy of it is then another map.
  bool is_inherited(long map) const { return map != unnumbered && map < inherited_maps; }

  std::string name_of(long map) const { return prefix + std::to_string(map); }

  long unused_number(size_t value_bytes) {
    text += "# values: " + std::to_string(value_bytes) + ' ' + name_of(maps) + '\n';
    return maps++;
  }

  long new_number(size_t value_bytes) {
    std::vector<long> &numbers = free_numbers[value_bytes];
    if (numbers.empty()) return unused_number(value_bytes);
    const long number = numbers.back();
    return numbers.pop_back(), number;
  }

  void write(const char *operation, const std::string &key, long map) {
    text.append(operation).append(",").append(key).append(",").append(name_of(map)) += '\n';
  }

  // Writes a line about the trace, once.
  void remark(const char *line) {
    if (remarks.insert(line).second) text.append("# ").append(line) += '\n';
  }

  void release(long map, size_t value_bytes) {
    if (is_inherited(map)) return;
    write("drop", "", map);
    free_numbers[value_bytes].push_back(map);
  }

  // Counts a call that costs the map time, and that a trace has no operation for.
  static void leave_out(const char *what, long count = 1) {
    if (!is_on()) return;
    const hold held;
    get().left_out[what] += count;
  }
};

// The file is opened as the program starts, so that the children of a parent that logs nothing still share it.
inline const bool is_open_from_the_start = std::getenv("HASHBENCH_TRACE") && writer::is_on();

// Part 2: the keys. Two keys of a map are written alike exactly when that map takes them for the same.

// The length of the printable UTF-8 character that `text` starts with, or 0 if it starts with none.
inline size_t printable_length(std::string_view text) {
  const auto byte = [&](size_t at) { return at < text.size() ? static_cast<unsigned char>(text[at]) : 0; };
  const int first = byte(0), second = byte(1);
  if (first < 0x80) return first >= ' ' && !(first == '\\' && second == 'x');
  const size_t length = first < 0xc2 || first > 0xf4 ? 0 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  for (size_t at = 1; at < length; at++)
    if ((byte(at) & 0xc0) != 0x80) return 0;
  const bool is_overlong = (first == 0xe0 && second < 0xa0) || (first == 0xf0 && second < 0x90);
  const bool is_no_character = (first == 0xed && second > 0x9f) || (first == 0xf4 && second > 0x8f);
  return is_overlong || is_no_character ? 0 : length;
}

// A string key is written in quotes. A byte that cannot stand in a line of UTF-8 is written as \xHH.
inline std::string quoted(std::string_view text) {
  std::string cell = "\"";
  while (!text.empty()) {
    const size_t length = printable_length(text);
    const auto byte = static_cast<unsigned char>(text[0]);
    if (length == 0) cell += {'\\', 'x', "0123456789abcdef"[byte >> 4], "0123456789abcdef"[byte & 15]};
    else cell.append(text.substr(0, length)).append(byte == '"' ? "\"" : "");
    text.remove_prefix(length ? length : 1);
  }
  return cell + '"';
}

template <class Key, class = void> constexpr bool is_tuple = false;
template <class Key> constexpr bool is_tuple<Key, std::void_t<decltype(std::tuple_size<Key>::value)>> = true;
template <class Key> constexpr bool is_text = std::is_convertible_v<const Key &, std::string_view> && !std::is_pointer_v<Key>;
template <class Key> constexpr bool is_string = std::is_same_v<Key, std::string_view>;
template <class Allocator> constexpr bool is_string<std::basic_string<char, std::char_traits<char>, Allocator>> = true;
template <class Key> constexpr bool is_smart_pointer = false;
template <class To> constexpr bool is_smart_pointer<std::shared_ptr<To>> = true;
template <class To, class Deleter> constexpr bool is_smart_pointer<std::unique_ptr<To, Deleter>> = true;
template <class Key> constexpr bool is_word = (std::is_integral_v<Key> || std::is_enum_v<Key> || std::is_pointer_v<Key>) && sizeof(Key) <= 8;

// A pair or a tuple of integers that fit in 64 bits.
template <class Key> constexpr bool is_packed = false;
template <class... Parts> constexpr bool is_packed<std::tuple<Parts...>> = (std::is_integral_v<Parts> && ...) && (sizeof(Parts) + ... + 0) <= 8;
template <class First, class Second> constexpr bool is_packed<std::pair<First, Second>> = is_packed<std::tuple<First, Second>>;

template <class Key> uint64_t bits_of(const Key &key) {
  uint64_t word = 0;
  if constexpr (is_packed<Key>) std::apply([&](const auto &...parts) { ((word = word << 4 * sizeof parts << 4 * sizeof parts | bits_of(parts)), ...); }, key);
  else if constexpr (is_smart_pointer<Key>) word = bits_of(key.get());
  else std::memcpy(&word, &key, sizeof key);
  return word;
}

template <class Key> std::string contents_of(const Key &key) {
  if constexpr (is_text<Key>) return quoted(key);
  else if constexpr (std::is_integral_v<Key>) return std::to_string(key);
  else return std::to_string(bits_of(key));
}

template <class Map, class = void> constexpr bool is_hashed = false;
template <class Map> constexpr bool is_hashed<Map, std::void_t<decltype(std::declval<const Map &>().hash_function())>> = true;

template <class Map> auto comparison_of(const Map &map, int) -> decltype(map.key_eq()) { return map.key_eq(); }
template <class Map> auto comparison_of(const Map &map, long) -> decltype(map.key_comp()) { return map.key_comp(); }
template <class Map> std::equal_to<> comparison_of(const Map &, ...) { return {}; }
template <class Map> using comparison = decltype(comparison_of(std::declval<const Map &>(), 0));

template <class Type, class... Types> constexpr bool is_one_of = (std::is_same_v<Type, Types> || ...);

// Whether a map takes two keys for the same exactly when their contents are.
template <class Map, class Key = typename Map::key_type>
constexpr bool goes_by_contents = (is_word<Key> || is_packed<Key> || is_string<Key> || is_smart_pointer<Key>) &&
                                  is_one_of<comparison<Map>, std::equal_to<Key>, std::equal_to<>, std::less<Key>, std::less<>>;

// A replay gives each table its usual hash. Only of the standard's maps is it known which that is.
template <class Map> constexpr bool has_own_hash = false;
template <class Key, class Value, class Hash, class... Rest> constexpr bool has_own_hash<std::unordered_map<Key, Value, Hash, Rest...>> = !std::is_same_v<Hash, std::hash<Key>>;
template <class Key, class Hash, class... Rest> constexpr bool has_own_hash<std::unordered_set<Key, Hash, Rest...>> = !std::is_same_v<Hash, std::hash<Key>>;

// Whether a copy of a key is known to stay valid when the program is done with it. One that may point to something is not.
struct plain_member {
  template <class Type, class = std::enable_if_t<std::is_arithmetic_v<Type> || std::is_enum_v<Type> || std::is_same_v<Type, std::string>>> operator Type() const;
};
struct any_member {
  template <class Type> operator Type() const;
};
template <class Key, class... Members> auto takes(int) -> decltype(void(Key{Members{}...}), std::true_type{});
template <class Key, class... Members> std::false_type takes(long);

template <class Key, class... Members> constexpr bool has_plain_members() {
  if constexpr (sizeof...(Members) > 64) return false;
  else if constexpr (decltype(takes<Key, Members..., plain_member>(0))::value) return has_plain_members<Key, Members..., plain_member>();
  else return sizeof...(Members) > 0 && !decltype(takes<Key, Members..., any_member>(0))::value;
}

template <class Key> constexpr bool is_self_contained();
template <class Key, size_t... Part> constexpr bool are_self_contained(std::index_sequence<Part...>) {
  return (is_self_contained<std::remove_const_t<std::tuple_element_t<Part, Key>>>() && ...);
}
template <class Key, class = void> constexpr bool is_container = false;
template <class Key> constexpr bool is_container<Key, std::void_t<typename Key::allocator_type, typename Key::value_type>> = true;

template <class Key> constexpr bool is_self_contained() {
  if constexpr (std::is_arithmetic_v<Key> || std::is_enum_v<Key> || (std::is_trivially_copyable_v<Key> && alignof(Key) < alignof(void *))) return true;
  else if constexpr (is_tuple<Key>) return are_self_contained<Key>(std::make_index_sequence<std::tuple_size_v<Key>>());
  else if constexpr (is_container<Key>) return is_self_contained<typename Key::value_type>();
  else if constexpr (std::is_aggregate_v<Key>) return has_plain_members<Key>();
  else return false;
}

template <class Map, bool = is_hashed<Map>> struct key_copies : std::map<typename Map::key_type, std::string, comparison<Map>> {
  static constexpr bool has_state = !std::is_empty_v<comparison<Map>>;
  explicit key_copies(const Map &map) : key_copies::map(comparison_of(map, 0)) {}
};
template <class Map> using hash_of = decltype(std::declval<const Map &>().hash_function());
template <class Map> struct key_copies<Map, true> : std::unordered_map<typename Map::key_type, std::string, hash_of<Map>, comparison<Map>> {
  static constexpr bool has_state = !std::is_empty_v<comparison<Map>> || !std::is_empty_v<hash_of<Map>>;
  explicit key_copies(const Map &map) : key_copies::unordered_map(0, map.hash_function(), comparison_of(map, 0)) {}
};

// What an operation leaves of its key.
enum class effect { none, stored, removed };

inline std::string new_name() {
  static uint64_t count = 0;
  return '?' + std::to_string(count++);
}

// Names the keys of a map that does not go by contents, with copies of them and the map's own hash and equality. A string or
// an integer is written as the first of its equals, and any other key is numbered.
//
// A key that may point to something is copied only while it is in the map. At other times it is known by its hash.
template <class Map> class key_names {
  using Key = typename Map::key_type;
  static constexpr bool keeps_all = is_self_contained<Key>();
  static constexpr bool has_contents = is_text<Key> || (std::is_integral_v<Key> && sizeof(Key) <= 8);

  key_copies<Map> copies;
  std::unordered_map<size_t, std::string> absent;
  // The contents that stand for the copies. A class of strings may tell apart two keys of one text.
  std::unordered_set<std::string> spellings;

  std::string name_of_absent(const Key &key, bool is_stored) {
    if constexpr (has_contents) {
      std::string name = contents_of(key);
      if (!spellings.count(name)) return (keeps_all || is_stored) ? *spellings.insert(name).first : name;
    } else if constexpr (!keeps_all && is_hashed<Map>) {
      const auto entry = absent.try_emplace(copies.hash_function()(key), new_name()).first;
      std::string name = entry->second;
      if (is_stored) absent.erase(entry);
      return name;
    }
    return (void)is_stored, new_name();
  }

public:
  explicit key_names(const Map &map) : copies(map) {}

  // Maps share their names where they can, so that a key has the same one in each.
  static std::shared_ptr<key_names> of(const Map &map) {
    if constexpr (keeps_all && !key_copies<Map>::has_state) {
      static const auto *const shared = new std::shared_ptr<key_names>(std::make_shared<key_names>(map));
      return *shared;
    }
    return std::make_shared<key_names>(map);
  }

  std::string name(const Key &key, effect left) {
    writer::get().remark(has_contents ? "note: keys that a map's own equality takes for the same were numbered as one"
                                      : "note: keys were told apart by their map's own hash and equality");
    const auto found = copies.find(key);
    std::string name = found != copies.end() ? found->second : name_of_absent(key, left == effect::stored);
    if (found == copies.end()) {
      if (keeps_all || left == effect::stored) copies.emplace(key, name);
    } else if (!keeps_all && left == effect::removed) {
      if constexpr (is_hashed<Map> && !has_contents) absent[copies.hash_function()(key)] = name;
      copies.erase(found), spellings.erase(name);
    }
    return name;
  }

  // The names for a copy of the map.
  static std::shared_ptr<key_names> copy_of(const std::shared_ptr<key_names> &names) {
    return keeps_all && !key_copies<Map>::has_state ? names : std::make_shared<key_names>(*names);
  }

  void clear() {
    if (!keeps_all) copies.clear(), spellings.clear();
  }
};

// The cells of one map's keys. It follows the map's contents.
template <class Map> class key_writer {
  using Key = typename Map::key_type;
  std::shared_ptr<key_names<Map>> names;

public:
  std::string cell(const Map &map, const Key &key, effect left) {
    if (!is_text<Key> && sizeof(Key) > 4) writer::get().remark("keys: u64");
    if (!goes_by_contents<Map>) writer::leave_out("keys that are not plain integers or strings");
    else if (has_own_hash<Map>) writer::leave_out("calls of its own hash function");
    if constexpr (goes_by_contents<Map>) return contents_of(key);
    else if constexpr (std::is_copy_constructible_v<Key>) {
      if (!names) names = key_names<Map>::of(map);
      return names->name(key, left);
    } else {
      writer::get().remark("note: keys that cannot be copied were told apart by their hash alone, so some may have been merged");
      if constexpr (is_hashed<Map>) return "?h" + std::to_string(map.hash_function()(key));
      else return new_name();
    }
  }

  void copy(const key_writer &original) {
    if constexpr (!goes_by_contents<Map> && std::is_copy_constructible_v<Key>) names = original.names ? key_names<Map>::copy_of(original.names) : nullptr;
  }

  void clear() {
    if constexpr (!goes_by_contents<Map> && std::is_copy_constructible_v<Key>)
      if (names) names->clear();
  }
};

// Part 3: the map, and its iterators.

// What the copies of one begin() share.
struct loop {
  // An iterator that is never used has been converted to the map's own type, whose steps cannot be seen.
  bool is_used = false, is_counted_as_partial = false;
  ~loop() {
    if (!is_used) writer::leave_out("loops with the map's own type of iterator");
  }
};

struct progress {
  std::shared_ptr<loop> shared;
  long map = unnumbered;
  size_t half = 0, steps = 0;
  bool is_partial = false, is_whole = false;
};

// An iterator that logs `iterate` once it has come half of the way from begin(). Until then its steps are a partial loop.
template <class Base> struct walker : Base {
  progress walk;

  walker() = default;
  template <class Other, class = std::enable_if_t<std::is_convertible_v<const Other &, Base>>>
  walker(const Other &place, progress start = {}) : Base(converted(place)), walk(std::move(start)) {}
  template <class Other, class = std::enable_if_t<std::is_convertible_v<const Other &, Base>>>
  walker(const walker<Other> &other) : Base(converted(static_cast<const Other &>(other))), walk(other.walk) {}

  static Base converted(Base place) { return place; }
  const Base &base() const {
    if (walk.shared) walk.shared->is_used = true;
    return *this;
  }
  decltype(auto) operator*() { return *const_cast<Base &>(base()); }
  decltype(auto) operator*() const { return *base(); }
  auto operator->() { return const_cast<Base &>(base()).operator->(); }
  auto operator->() const { return base().operator->(); }

  // Erasing the first entry is no loop yet, since a work list does no more.
  walker &count_step(bool is_erasing = false) {
    if (!writer::is_on() || walk.is_whole) return *this;
    const writer::hold held;
    base();
    if (++walk.steps == 1 && is_erasing) return *this;
    walk.is_whole = walk.shared && walk.steps >= walk.half;
    if (walk.is_whole) {
      if (std::exchange(walk.shared->is_counted_as_partial, false)) writer::leave_out("partial loops", -1);
      writer::get().write("iterate", "", walk.map);
    } else if (!std::exchange(walk.is_partial, true)) {
      writer::leave_out("partial loops");
      if (walk.shared) walk.shared->is_counted_as_partial = true;
    }
    return *this;
  }
  walker &operator++() { return Base::operator++(), count_step(); }
  walker operator++(int) {
    walker before = *this;
    return ++*this, before;
  }
  template <class Own = Base, class = decltype(--std::declval<Own &>())> walker &operator--() { return Own::operator--(), *this; }
  template <class Own = Base, class = decltype(--std::declval<Own &>())> walker operator--(int) {
    walker before = *this;
    return --*this, before;
  }
};

template <class Left, class Right> bool operator==(const walker<Left> &left, const walker<Right> &right) { return left.base() == right.base(); }
template <class Left, class Right> bool operator!=(const walker<Left> &left, const walker<Right> &right) { return !(left == right); }

template <class Place> const Place &unwatched(const Place &place) { return place; }
template <class Base> const Base &unwatched(const walker<Base> &place) { return place.base(); }

template <class Place, class = void> constexpr bool is_multipass = false;
template <class Place>
constexpr bool is_multipass<Place, std::enable_if_t<std::is_convertible_v<typename std::iterator_traits<Place>::iterator_category, std::forward_iterator_tag>>> = true;

template <class Map, class = void> constexpr bool has_own_allocator = false;
template <class Map>
constexpr bool has_own_allocator<Map, std::void_t<typename Map::allocator_type>> = !std::is_same_v<typename Map::allocator_type, std::allocator<typename Map::allocator_type::value_type>>;

// Defines has_NAME<Map>, which has the member type NAME if Map has.
#define HASHBENCH_MEMBER_TYPE(name)                       \
  template <class Map, class = void> struct has_##name {}; \
  template <class Map> struct has_##name<Map, std::void_t<typename Map::name>> { using name = typename Map::name; }
HASHBENCH_MEMBER_TYPE(mapped_type);
HASHBENCH_MEMBER_TYPE(hasher);
HASHBENCH_MEMBER_TYPE(key_equal);
HASHBENCH_MEMBER_TYPE(key_compare);
HASHBENCH_MEMBER_TYPE(value_compare);
HASHBENCH_MEMBER_TYPE(allocator_type);
HASHBENCH_MEMBER_TYPE(pointer);
HASHBENCH_MEMBER_TYPE(const_pointer);
HASHBENCH_MEMBER_TYPE(node_type);
HASHBENCH_MEMBER_TYPE(insert_return_type);
HASHBENCH_MEMBER_TYPE(local_iterator);
HASHBENCH_MEMBER_TYPE(const_local_iterator);
HASHBENCH_MEMBER_TYPE(reverse_iterator);
HASHBENCH_MEMBER_TYPE(const_reverse_iterator);
#undef HASHBENCH_MEMBER_TYPE

template <class Map>
struct member_types : has_mapped_type<Map>, has_hasher<Map>, has_key_equal<Map>, has_key_compare<Map>, has_value_compare<Map>, has_allocator_type<Map>,
                      has_pointer<Map>, has_const_pointer<Map>, has_node_type<Map>, has_insert_return_type<Map>, has_local_iterator<Map>,
                      has_const_local_iterator<Map>, has_reverse_iterator<Map>, has_const_reverse_iterator<Map> {};

} // namespace detail

// Stands in for `Map`, which may be any map or set with the standard's interface. Each member calls the map's own.
template <class Map> class logged : public detail::member_types<Map> {
public:
  using key_type = typename Map::key_type;
  using value_type = typename Map::value_type;
  using size_type = typename Map::size_type;
  using difference_type = std::ptrdiff_t;
  using reference = value_type &;
  using const_reference = const value_type &;
  using iterator = detail::walker<typename Map::iterator>;
  using const_iterator = detail::walker<typename Map::const_iterator>;

private:
  template <class> friend class logged;
  using writer = detail::writer;
  using effect = detail::effect;

  Map map;
  // These two follow the contents, so a move or a swap costs nothing in the replay either.
  mutable long number = detail::unnumbered;
  mutable detail::key_writer<Map> keys;

  // Selects the overloads for a key of another type, such as a string_view for a map of strings.
  template <class Key>
  using if_other = std::enable_if_t<!std::is_convertible_v<const Key &, key_type> && !std::is_convertible_v<const Key &, const_iterator>>;
  template <class First> using if_no_hint = std::enable_if_t<!std::is_convertible_v<First, const_iterator>>;

  static constexpr bool is_set = std::is_same_v<key_type, std::remove_const_t<value_type>>;

  template <class Entry> static decltype(auto) key_of(const Entry &entry) {
    if constexpr (is_set) return entry;
    else return (entry.first);
  }

  static constexpr size_t value_bytes() {
    if constexpr (is_set) return 0;
    else return sizeof(typename Map::mapped_type);
  }

  // A replay's values are plain bytes, and its memory is malloc's.
  static void leave_out_stores(size_t count) {
    if constexpr (!is_set) {
      using Value = typename Map::mapped_type;
      if (!std::is_trivially_move_constructible_v<Value>) writer::leave_out("values that are not trivial to move", static_cast<long>(count));
    }
    if (detail::has_own_allocator<Map>) writer::leave_out("entries in an allocator of its own", static_cast<long>(count));
  }

  // A multimap's insert() does not say whether the key was new.
  static constexpr bool is_multi() {
    return std::is_same_v<decltype(std::declval<Map &>().emplace(std::declval<value_type>())), typename Map::iterator>;
  }

  // Gives the map its number. A child's copy of a map starts with the keys that it had at the fork.
  void enter() const {
    if (!writer::is_on()) return;
    const writer::hold held;
    if (number == detail::unnumbered) number = writer::get().new_number(value_bytes());
    if (!writer::get().is_inherited(number)) return;
    number = writer::get().unused_number(value_bytes());
    for (const auto &entry : map) log("load", key_of(entry), effect::stored);
  }

  void log_line(const char *operation, const std::string &cell = "") const {
    if (!writer::is_on()) return;
    const writer::hold held;
    enter(), writer::get().write(operation, cell, number);
  }

  template <class Key> void log(const char *operation, const Key &key, effect left = effect::none) const {
    if (!writer::is_on()) return;
    const writer::hold held;
    if constexpr (std::is_same_v<Key, key_type>) {
      enter(), log_line(operation, keys.cell(map, key, left));
      if (left == effect::stored) leave_out_stores(1);
    } else if constexpr (std::is_constructible_v<key_type, const Key &>) log(operation, key_type(key), left);
    else if (const auto found = map.find(key); found != map.end()) log(operation, key_of(*found), left);
    else log_line(operation, detail::new_name());
  }

  // Logs an insertion afterwards, since only the map knows what key it makes of its arguments.
  template <class Insert> auto log_placed(const char *operation, Insert insert) {
    enter();
    auto placed = insert();
    if constexpr (std::is_convertible_v<decltype(placed), iterator>) {
      log(operation, key_of(*placed), effect::stored);
      if (is_multi() && writer::is_on() && map.count(key_of(*placed)) > 1) writer::leave_out("entries of a key that already has one");
      return iterator(placed);
    } else {
      log(operation, key_of(*placed.first), effect::stored);
      return std::pair<iterator, bool>(placed.first, placed.second);
    }
  }

  // A replay writes one word of a stored value, which costs about as much as a cache line of it.
  template <class Assign> auto log_assignment(Assign assign) {
    const size_t before = map.size();
    auto placed = log_placed("upsert", assign);
    if (value_bytes() > 64 && map.size() == before) writer::leave_out("overwrites of whole values");
    return placed;
  }

  template <class Place> void log_range(Place first, Place last) {
    for (; writer::is_on() && first != last; ++first) {
      if constexpr (is_set) log("set", *first, effect::stored);
      else log("set", std::get<0>(*first), effect::stored);
    }
  }

  // A key stays in a multimap until its last entry goes.
  template <class Place> void log_removal(const Place &place) {
    if (is_multi() && writer::is_on() && map.count(key_of(*place)) > 1) log("get", key_of(*place));
    else log("delete", key_of(*place), effect::removed);
  }

  template <class Place> detail::walker<Place> log_begin(const Place &first) const {
    if (map.empty()) log_line("first");
    else log("first", key_of(*first));
    if (map.empty() || !writer::is_on()) return first;
    return {first, {std::make_shared<detail::loop>(), number, (map.size() + 1) / 2}};
  }

  void log_loop() const {
    if (!empty()) log("first", key_of(*map.begin())), log_line("iterate");
  }

  void log_contents() {
    for (auto place = map.begin(); writer::is_on() && place != map.end(); ++place) log("set", key_of(*place), effect::stored);
  }

  // A constructor's arguments may start with a number of buckets.
  void log_buckets() {}
  template <class First, class... Rest> void log_buckets(const First &first, const Rest &...) {
    if constexpr (std::is_integral_v<First>) first > 0 ? log_reserve(first) : void();
  }

  template <class First, class... Rest> void log_made_from(const First &first, const Rest &...) {
    if constexpr (std::is_base_of_v<Map, First>) log_taken();
    else log_buckets(first), log_contents();
  }

  // A range may repeat keys, and each repeat costs a search.
  template <class Place, class... Rest, class = std::enable_if_t<detail::is_multipass<Place>>>
  void log_made_from(const Place &first, const Place &last, const Rest &...rest) {
    log_buckets(rest...);
    log_range(detail::unwatched(first), detail::unwatched(last));
  }

  void log_copy_of(const logged &original) {
    if (!writer::is_on() || (number == detail::unnumbered && original.number == detail::unnumbered)) return;
    const writer::hold held;
    original.enter();
    if (writer::get().is_inherited(number)) number = detail::unnumbered;
    keys.copy(original.keys);
    log_line("copy", writer::get().name_of(original.number));
    leave_out_stores(map.size());
  }

  void log_taken() {
    if (!map.empty()) writer::leave_out("copies and moves of maps that are not logged");
    log_contents();
  }

  void log_reserve(size_t entries) const { log_line("reserve", std::to_string(entries)); }

  void log_clear() {
    log_line("clear");
    if (writer::is_on()) writer::hold(), keys.clear();
  }

  void release() {
    if (number != detail::unnumbered) writer::hold(), writer::get().release(std::exchange(number, detail::unnumbered), value_bytes());
  }

  template <class Source> static Source &inner(Source &source) { return source; }
  template <class Source> static Source &inner(logged<Source> &source) { return source.map; }
  template <class First, class... Rest>
  using if_makes = std::enable_if_t<!std::is_base_of_v<logged, std::decay_t<First>> && (sizeof...(Rest) > 0 || !std::is_same_v<Map, std::decay_t<First>>) &&
                                    std::is_constructible_v<Map, First, Rest...>>;

public:
  logged() = default;
  logged(std::initializer_list<value_type> entries) : map(entries) { log_range(entries.begin(), entries.end()); }
  template <class... Rest> logged(std::initializer_list<value_type> entries, size_type buckets, const Rest &...rest) : map(entries, buckets, rest...) {
    log_buckets(buckets), log_range(entries.begin(), entries.end());
  }
  logged(Map contents) : map(std::move(contents)) { log_taken(); }
  template <class First, class = if_makes<First>> explicit logged(First &&first) : map(std::forward<First>(first)) { log_made_from(first); }
  template <class First, class Second, class... Rest, class = if_makes<First, Second, Rest...>>
  logged(First &&first, Second &&second, Rest &&...rest) : map(std::forward<First>(first), std::forward<Second>(second), std::forward<Rest>(rest)...) {
    log_made_from(first, second, rest...);
  }
  logged(const logged &other) : detail::member_types<Map>(), map(other.map) { log_copy_of(other); }
  template <class Own = Map> logged(const logged &other, const typename Own::allocator_type &allocator) : map(other.map, allocator) { log_copy_of(other); }
  template <class Own = Map>
  logged(logged &&other, const typename Own::allocator_type &allocator)
      : map(std::move(other.map), allocator), number(std::exchange(other.number, detail::unnumbered)), keys(std::move(other.keys)) {
    other.map.clear();
  }
  logged(logged &&other) noexcept(std::is_nothrow_move_constructible_v<Map>)
      : map(std::move(other.map)), number(std::exchange(other.number, detail::unnumbered)), keys(std::move(other.keys)) {}
  ~logged() { release(); }

  logged &operator=(const logged &other) {
    if (this == &other) return *this;
    map = other.map;
    return log_copy_of(other), *this;
  }
  logged &operator=(logged &&other) noexcept(std::is_nothrow_move_assignable_v<Map>) {
    if (this == &other) return *this;
    release();
    map = std::move(other.map), keys = std::move(other.keys);
    other.map.clear();
    return number = std::exchange(other.number, detail::unnumbered), *this;
  }
  logged &operator=(std::initializer_list<value_type> entries) { return log_clear(), map = entries, log_range(entries.begin(), entries.end()), *this; }
  void swap(logged &other) { map.swap(other.map), std::swap(number, other.number), std::swap(keys, other.keys); }
  friend void swap(logged &left, logged &right) { left.swap(right); }

  // The map itself, for code that needs its type. What is done through it is not logged.
  Map &unlogged() { return writer::leave_out("uses of unlogged()"), map; }
  const Map &unlogged() const { return writer::leave_out("uses of unlogged()"), map; }

  iterator begin() { return log_begin(map.begin()); }
  const_iterator begin() const { return log_begin(map.begin()); }
  const_iterator cbegin() const { return begin(); }
  iterator end() { return map.end(); }
  const_iterator end() const { return map.end(); }
  const_iterator cend() const { return end(); }

  iterator find(const key_type &key) { return log("get", key), map.find(key); }
  const_iterator find(const key_type &key) const { return log("get", key), map.find(key); }
  bool contains(const key_type &key) const { return find(key) != end(); }
  size_type count(const key_type &key) const { return log("get", key), map.count(key); }
  decltype(auto) at(const key_type &key) { return log("get", key), map.at(key); }
  decltype(auto) at(const key_type &key) const { return log("get", key), map.at(key); }
  std::pair<iterator, iterator> equal_range(const key_type &key) { return log("get", key), map.equal_range(key); }
  std::pair<const_iterator, const_iterator> equal_range(const key_type &key) const { return log("get", key), map.equal_range(key); }
  template <class Key, class = if_other<Key>> iterator find(const Key &key) { return log("get", key), map.find(key); }
  template <class Key, class = if_other<Key>> const_iterator find(const Key &key) const { return log("get", key), map.find(key); }
  template <class Key, class = if_other<Key>> bool contains(const Key &key) const { return find(key) != end(); }
  template <class Key, class = if_other<Key>> size_type count(const Key &key) const { return log("get", key), map.count(key); }
  template <class Key, class = if_other<Key>> decltype(auto) at(const Key &key) { return log("get", key), map.at(key); }
  template <class Key, class = if_other<Key>> decltype(auto) at(const Key &key) const { return log("get", key), map.at(key); }
  template <class Key, class = if_other<Key>> std::pair<iterator, iterator> equal_range(const Key &key) { return log("get", key), map.equal_range(key); }
  template <class Key, class = if_other<Key>> std::pair<const_iterator, const_iterator> equal_range(const Key &key) const {
    return log("get", key), map.equal_range(key);
  }

  decltype(auto) operator[](const key_type &key) { return log("upsert", key, effect::stored), map[key]; }
  decltype(auto) operator[](key_type &&key) { return log("upsert", key, effect::stored), map[std::move(key)]; }
  template <class Key, class = if_other<Key>> decltype(auto) operator[](const Key &key) { return log("upsert", key, effect::stored), map[key]; }

#define HASHBENCH_PLACED(operation, ...) return log_placed(operation, [&] { return map.__VA_ARGS__; })
  auto insert(const value_type &entry) { HASHBENCH_PLACED("set", insert(entry)); }
  auto insert(value_type &&entry) { HASHBENCH_PLACED("set", insert(std::move(entry))); }
  template <class Entry, class = std::enable_if_t<std::is_constructible_v<value_type, Entry>>> auto insert(Entry &&entry) {
    return emplace(std::forward<Entry>(entry));
  }
  iterator insert(const_iterator hint, value_type entry) { HASHBENCH_PLACED("set", insert(hint.base(), std::move(entry))); }
  template <class... Args> auto emplace(Args &&...args) { HASHBENCH_PLACED("set", emplace(std::forward<Args>(args)...)); }
  template <class... Args> iterator emplace_hint(const_iterator hint, Args &&...args) {
    HASHBENCH_PLACED("set", emplace_hint(hint.base(), std::forward<Args>(args)...));
  }
  template <class Key = key_type, class... Args, class = if_no_hint<Key>> std::pair<iterator, bool> try_emplace(Key &&key, Args &&...args) {
    HASHBENCH_PLACED("set", try_emplace(std::forward<Key>(key), std::forward<Args>(args)...));
  }
  template <class Key = key_type, class... Args> iterator try_emplace(const_iterator hint, Key &&key, Args &&...args) {
    HASHBENCH_PLACED("set", try_emplace(hint.base(), std::forward<Key>(key), std::forward<Args>(args)...));
  }
  template <class Key = key_type, class Value> std::pair<iterator, bool> insert_or_assign(Key &&key, Value &&value) {
    return log_assignment([&] { return map.insert_or_assign(std::forward<Key>(key), std::forward<Value>(value)); });
  }
  template <class Key = key_type, class Value> iterator insert_or_assign(const_iterator hint, Key &&key, Value &&value) {
    return log_assignment([&] { return map.insert_or_assign(hint.base(), std::forward<Key>(key), std::forward<Value>(value)); });
  }
#undef HASHBENCH_PLACED
  void insert(std::initializer_list<value_type> entries) { log_range(entries.begin(), entries.end()), map.insert(entries); }
  template <class Input, class = typename std::iterator_traits<Input>::iterator_category> void insert(Input first, Input last) {
    if constexpr (detail::is_multipass<Input>) log_range(first, last), map.insert(detail::unwatched(first), detail::unwatched(last));
    else
      for (; first != last; ++first) insert(*first);
  }

  template <class Range> void insert_range(Range &&range) {
    for (auto &&entry : range) insert(std::forward<decltype(entry)>(entry));
  }

  size_type erase(const key_type &key) { return log("delete", key, effect::removed), map.erase(key); }
  template <class Key, class = if_other<Key>> size_type erase(const Key &key) { return log("delete", key, effect::removed), map.erase(key); }
  template <class Base> iterator erase(detail::walker<Base> place) {
    log_removal(place);
    iterator next = map.end();
    // Abseil's maps, and Boost's flat ones in some releases, return nothing. Their other iterators stay valid.
    if constexpr (std::is_void_v<decltype(map.erase(place.base()))>) {
      auto own = map.find(key_of(*place));
      map.erase(own++);
      next = own;
    } else next = static_cast<typename Map::iterator>(map.erase(place.base()));
    next.walk = place.walk;
    return next.count_step(true);
  }
  template <class Place, class = std::enable_if_t<std::is_convertible_v<Place, typename Map::const_iterator>>, class = void> iterator erase(const Place &place) {
    return erase(const_iterator(place));
  }
  iterator erase(const_iterator first, const_iterator last) {
    // A multimap's equal keys lie side by side, and the key goes with the last of them, if they are all in the range.
    size_type equals = 0;
    for (auto place = first.base(); writer::is_on() && place != last.base(); ++place) {
      const bool is_first = !is_multi() || place == first.base() || std::as_const(map).equal_range(key_of(*place)).first == place;
      equals = is_first ? 1 : equals + 1;
      if (!is_multi() || equals == map.count(key_of(*place))) log("delete", key_of(*place), effect::removed);
      else log("get", key_of(*place));
    }
    return map.erase(first.base(), last.base());
  }
  void clear() { log_clear(), map.clear(); }

  template <class Own = Map> auto extract(const key_type &key) -> decltype(std::declval<Own &>().extract(key)) {
    if (const auto found = map.find(key); found != map.end()) log_removal(found);
    else log("delete", key);
    return map.extract(key);
  }
  template <class Own = Map> auto extract(const_iterator place) -> decltype(std::declval<Own &>().extract(place.base())) {
    return log_removal(place), map.extract(place.base());
  }
  template <class Own = Map> auto insert(typename Own::node_type &&node) -> decltype(std::declval<Own &>().insert(std::move(node))) {
    return log_node(node), map.insert(std::move(node));
  }
  template <class Own = Map> iterator insert(const_iterator hint, typename Own::node_type &&node) {
    return log_node(node), map.insert(hint.base(), std::move(node));
  }
  template <class Source> void merge(Source &&source) {
    constexpr bool is_logged = !std::is_same_v<decltype(inner(source)), decltype((source))>;
    if constexpr (is_logged) source.log_loop();
    for (auto place = inner(source).begin(); writer::is_on() && place != inner(source).end(); ++place) {
      if constexpr (is_logged)
        if (is_multi() || !map.count(key_of(*place))) source.log_removal(place);
      log("set", key_of(*place), effect::stored);
    }
    map.merge(inner(source));
  }

  void reserve(size_type entries) { log_reserve(entries), map.reserve(entries); }
  void rehash(size_type buckets) {
    if (buckets > map.bucket_count()) log_reserve(static_cast<size_t>(buckets * static_cast<double>(map.max_load_factor())));
    else log_line("shrink", std::to_string(buckets));
    map.rehash(buckets);
  }
  void shrink_to_fit() { log_line("shrink", "0"), map.shrink_to_fit(); }
  void max_load_factor(float load) { writer::leave_out("calls of max_load_factor()"), map.max_load_factor(load); }

  size_type size() const { return map.size(); }
  bool empty() const { return map.empty(); }
  size_type max_size() const { return map.max_size(); }
  size_type bucket_count() const { return map.bucket_count(); }
  size_type max_bucket_count() const { return map.max_bucket_count(); }
  size_type capacity() const { return map.capacity(); }
  float load_factor() const { return map.load_factor(); }
  float max_load_factor() const { return map.max_load_factor(); }
  auto hash_function() const { return map.hash_function(); }
  auto key_eq() const { return map.key_eq(); }
  auto key_comp() const { return map.key_comp(); }
  auto value_comp() const { return map.value_comp(); }
  auto get_allocator() const { return map.get_allocator(); }

  // A trace has no operation for these.
#define HASHBENCH_LEFT_OUT(name, parameter, argument)                                        \
  auto name(parameter) { return writer::leave_out("calls of " #name "(" #argument ")"), map.name(argument); } \
  auto name(parameter) const { return writer::leave_out("calls of " #name "(" #argument ")"), map.name(argument); }
  HASHBENCH_LEFT_OUT(begin, size_type bucket, bucket)
  HASHBENCH_LEFT_OUT(cbegin, size_type bucket, bucket)
  HASHBENCH_LEFT_OUT(bucket_size, size_type bucket, bucket)
  HASHBENCH_LEFT_OUT(bucket, const key_type &key, key)
  HASHBENCH_LEFT_OUT(lower_bound, const key_type &key, key)
  HASHBENCH_LEFT_OUT(upper_bound, const key_type &key, key)
  HASHBENCH_LEFT_OUT(rbegin, , )
#undef HASHBENCH_LEFT_OUT
  auto end(size_type bucket) { return map.end(bucket); }
  auto end(size_type bucket) const { return map.end(bucket); }
  auto cend(size_type bucket) const { return map.cend(bucket); }
  auto rend() { return map.rend(); }
  auto rend() const { return map.rend(); }
  friend bool operator==(const logged &left, const logged &right) { return writer::leave_out("comparisons of maps"), left.map == right.map; }
  friend bool operator!=(const logged &left, const logged &right) { return !(left == right); }

private:
  template <class Node> void log_node(const Node &node) {
    if (node.empty()) return;
    if constexpr (is_set) log("set", node.value(), effect::stored);
    else log("set", node.key(), effect::stored);
  }
};

template <class Map, class Test> typename Map::size_type erase_if(logged<Map> &from, Test test) {
  const auto before = from.size();
  for (auto place = from.begin(); place != from.end();) {
    if (test(*place)) place = from.erase(place);
    else ++place;
  }
  return before - from.size();
}

} // namespace hashbench

// A program calls it by this name.
namespace std {
using hashbench::erase_if;
}
