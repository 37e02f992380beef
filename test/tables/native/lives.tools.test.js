import { expect } from 'vitest';
import { packagePath } from '../../../src/common/node/paths.ts';
import { ONCE, scratch } from '../../support/command.js';
import { logOfLives } from '../../support/lives.js';
import { withCompiler } from '../../support/needs.js';

const outcomes = ({ cases }) => Object.fromEntries(cases.map(({ table, status, reason }) => [table, reason ?? status]));

const UNCOPYABLE = `#include <unordered_map>
template <class Key, class Value> struct hb_map : std::unordered_map<Key, Value> {
  hb_map() = default;
  hb_map(const hb_map &) = delete;
};
#include "hashbench_map.hpp"`;

withCompiler('native tables replay drop, copy and shrink, and one that cannot be copied says so', async () => {
  const { json } = scratch({ 'log.csv': logOfLives(1).text, 'single.cpp': UNCOPYABLE });
  const tables = ['std', 'c-double', 'c-cuckoo', 'c-tuned', packagePath('examples', 'lists.c'), 'single.cpp'];
  const { data } = await json('run', ...ONCE, '--trace', 'log.csv', '--table', tables.join());
  expect(outcomes(data)).toEqual({
    std: 'ok',
    'c-double': 'ok',
    'c-cuckoo': 'ok',
    'c-tuned': 'ok',
    lists: 'ok',
    single: expect.stringMatching(/the trace copies maps, and its type cannot be copied/),
  });
});

const RECORDS = `#include "hashbench_log.hpp"
struct Record { std::string name; char rest[4096 - sizeof name]; };
int main() {
  hashbench::logged<std::unordered_map<int, Record>> records;
  for (int step = 0; step < 300; step++) records[step % 200];
  return decltype(records)(records).size() != 200;
}`;

withCompiler('a replay has values of the logged size, and its verdict says what they lack', async () => {
  const { shell, json } = scratch({ 'records.cpp': RECORDS });
  await shell('c++ -std=c++17 -I "$NATIVE" records.cpp -o records && HASHBENCH_TRACE=log.csv ./records', {
    NATIVE: packagePath('native'),
  });
  const { data } = await json('run', ...ONCE, '--trace', 'log.csv', '--table', 'std,c-linear', '--out', 'out');
  expect(outcomes(data)).toEqual({ std: 'ok', 'c-linear': 'ok' });
  expect(data.cases[0].id).toBe('std/own/u32/log.csv/trace/auto/v4096/fresh');
  expect(data.cases[0].peakBytes).toBeGreaterThan(400 * 4096);
  const shown = (await json('show', 'out')).data;
  expect(shown.findings[0]).toMatch(
    /^[^.]*(?:\.\S[^.]*)*, though the replay leaves out the program's values that are not/,
  );
  expect(shown.comparisons[0].leftOut).toEqual([{ what: 'values that are not trivial to move', count: 500 }]);
});
