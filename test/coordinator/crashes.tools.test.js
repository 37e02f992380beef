import { expect } from 'vitest';
import { scratch, TINY } from '../support/command.js';
import { withCompiler } from '../support/needs.js';
import { outcomes } from '../support/runs.js';

withCompiler('a segmentation fault fails only its own cases', async () => {
  const source = `#include <map>
    template <class K, class V> struct hb_map : std::map<K, V> { auto find(K key) { *(volatile int *)8 = 1; return std::map<K, V>::find(key); } };
    #include "hashbench_map.hpp"`;
  const { code, data } = await scratch({ 'crash.cpp': source }).json('run', ...TINY, '--table', 'crash.cpp,linear');
  expect(code).toBe(3);
  expect(outcomes(data)).toEqual({ crash: expect.stringContaining('SIGSEGV'), linear: 'ok' });
});
