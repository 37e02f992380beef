import { expect } from 'vitest';
import { packagePath } from '../../../src/common/node/paths.ts';
import { readTrace } from '../../../src/keys/traces/read.ts';
import { scratch } from '../../support/command.js';
import { withCompiler } from '../../support/needs.js';
import { spellTrace } from '../../support/spell-trace.js';

/** The sets with which every-call.cpp starts. */
const FIRST_STEPS = 7;

/** What the trace has of each call. `N` stands for a key that depends on the map's order. */
const REPLAYED = {
  'new Map(40)': 'reserve 40 @2',
  'new Map(40, Plain::hasher(), Plain::key_equal(), map.get_allocator())': 'reserve 40 @2',
  'new Map(entries.begin(), entries.end())': 'set 8 @2; set 8 @2',
  'new Map(entries.begin(), entries.end(), 40)': 'reserve 40 @2; set 8 @2; set 8 @2',
  'new Map{{8, 8}}': 'set 8 @2',
  'new Map({{8, 8}}, 40)': 'reserve 40 @2; set 8 @2',
  'new Map(map)': 'copy 0 @2',
  'new Map(map, map.get_allocator())': 'copy 0 @2',
  'Map(map).size()': 'copy 0 @2; drop @2',
  'delete &other': 'drop @1',
  'other = map': 'assign 0 @1',
  'other = std::move(map)': 'drop @1',
  'other = {{8, 8}}': 'clear @1; set 8 @1',
  '*map.begin()': 'first',
  'map.begin() == map.end()': 'first',
  'map.cbegin()->first': 'first',
  'std::distance(map.begin(), map.end())': 'iterate',
  'map.clear()': 'clear',
  'map.insert(entries[0])': 'set 8',
  'map.insert({8, 8})': 'set 8',
  'map.insert(std::pair<long, long>(8, 8))': 'set 8',
  'map.insert(map.end(), entries[0])': 'set 8',
  'map.insert(entries.begin(), entries.end())': 'set 8; set 8',
  'map.insert({{8, 8}, {9, 9}})': 'set 8; set 9',
  'map.insert_range(entries)': 'set 8; set 8',
  'map.insert(other.extract(7))': 'delete 7 @1; set 7',
  'map.insert(map.end(), other.extract(other.find(7)))': 'get 7 @1; delete 7 @1; set 7',
  'map.insert_or_assign(8, 8)': 'set 8',
  'map.insert_or_assign(map.end(), 8, 8)': 'set 8',
  'map.emplace(8, 8)': 'set 8',
  'map.emplace_hint(map.end(), 8, 8)': 'set 8',
  'map.try_emplace(8, 8)': 'set 8',
  'map.try_emplace(map.end(), 8, 8)': 'set 8',
  'map.erase(1)': 'delete 1',
  'map.erase(map.find(1))': 'get 1; delete 1',
  'other.erase(other.begin())': 'take 7 @1',
  'map.erase(map.begin(), map.end())': `take N${'; delete N'.repeat(5)}`,
  'std::erase_if(map, [](auto &entry) { return entry.first == 0; })': 'iterate',
  'map.merge(other)': 'iterate @1; delete 7 @1; set 7',
  'map.at(1)': 'get 1',
  'map[8]': 'set 8',
  'map.count(1)': 'get 1',
  'map.find(1)': 'get 1',
  'map.contains(1)': 'get 1',
  'map.equal_range(1)': 'get 1',
  'map.reserve(400)': 'reserve 400',
  'map.rehash(400)': 'reserve 400',
  'map.rehash(0)': 'shrink 0',
};

/** These take a constant time, and touch no entry. */
const FREE = [
  'Map().size()',
  'new Map(map.get_allocator())',
  'new Map(std::move(map))',
  'new Map(std::move(map), map.get_allocator())',
  'map.swap(other)',
  'swap(map, other)',
  'map.end(), map.cend(), map.end(0), map.cend(0)',
  'map.empty() + map.size() + map.max_size()',
  'map.bucket_count() + map.max_bucket_count() + map.load_factor() + map.max_load_factor()',
  'map.hash_function(), map.key_eq(), map.get_allocator()',
];

const REPORTED = {
  '++map.begin()': 'partial loops',
  '++map.find(1)': 'partial loops',
  '++map.begin(), [&] { for (auto i = map.begin(); i != map.end(); ++i) for (auto j = i; j != map.end();) ++j; }()':
    'partial loops',
  '[&] { for (Plain::iterator i = map.begin(); i != map.end();) ++i; }()': "loops with the map's own type of iterator",
  '[] { hashbench::logged<std::unordered_map<int, Record>> records{{1, {}}}; records.insert_or_assign(1, Record{}); }()':
    'overwrites of whole values',
  'map.begin(0)': 'calls of begin(bucket)',
  'map.cbegin(0)': 'calls of cbegin(bucket)',
  'map.bucket_size(0)': 'calls of bucket_size(bucket)',
  'map.bucket(1)': 'calls of bucket(key)',
  'map.max_load_factor(0.5f)': 'calls of max_load_factor()',
  'map == other': 'comparisons of maps',
  'map != other': 'comparisons of maps',
  'map.unlogged()': 'uses of unlogged()',
  'Map(Plain{{8, 8}}).size()': 'copies and moves of maps that are not logged',
  'hashbench::logged<std::unordered_map<int, std::string>>()[1]': 'values that are not trivial to move',
  'hashbench::logged<std::unordered_map<double, int>>()[1]': 'keys that are not plain integers or strings',
  'hashbench::logged<std::unordered_map<int, int, OwnHash>>()[1]': 'calls of its own hash function',
  'hashbench::logged<std::pmr::unordered_map<int, int>>()[1]': 'entries in an allocator of its own',
  'hashbench::logged<std::unordered_map<std::string, int>>()["a"]': 'integer keys, which are replayed as strings',
};

withCompiler('each call of std::unordered_map is replayed, is free, or is reported', async () => {
  const calls = [...Object.keys(REPLAYED), ...FREE, ...Object.keys(REPORTED)];
  const { shell, path } = scratch({ 'calls.inc': calls.map((call) => `CALL(${call}),\n`).join('') });
  const { stderr } = await shell(
    `c++ -std=c++20 -w -I . -I "$NATIVE" "$SOURCE" -o logged
    for call in $(seq 0 ${calls.length - 1}); do HASHBENCH_TRACE=$call.csv ./logged $call; done`,
    { NATIVE: packagePath('native'), SOURCE: packagePath('test', 'tables', 'native', 'every-call.cpp') },
  );
  expect(stderr).toBe('');
  for (const [index, call] of calls.entries()) {
    const file = await readTrace(path(`${index}.csv`), {});
    const steps = spellTrace(file).split('; ').slice(FIRST_STEPS).join('; ');
    const leftOut = file.summary.leftOut.map(({ what }) => what);
    expect.soft(leftOut, call).toEqual(call in REPORTED ? [REPORTED[call]] : []);
    if (call in REPORTED) continue;
    expect.soft(steps, call).toMatch(new RegExp(`^${(REPLAYED[call] ?? '').replaceAll('N', '\\d')}$`));
  }
});
