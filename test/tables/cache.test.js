import { existsSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { range } from '../../src/common/collections.ts';
import { findKept, trimCache } from '../../src/tables/cache.ts';
import { scratch } from '../support/command.js';

test('the cache drops what was used longest ago, and a digest names nothing outside it', () => {
  const names = range(3).map((index) => `${String(index).repeat(32)}.so`);
  const { folder, path } = scratch(Object.fromEntries([...names, 'notes.txt'].map((name) => [name, 'x'.repeat(100)])));
  for (const [index, name] of names.entries()) utimesSync(path(name), 1000 - index, 1000 - index);
  trimCache(250, folder);
  expect([...names, 'notes.txt'].map((name) => existsSync(path(name)))).toEqual([true, true, false, true]);
  expect(findKept(`${'../'.repeat(20)}${path(names[0]).slice(0, -3)}`, 'so')).toBeUndefined();
});

test('trimming spares what another run may be using', () => {
  const name = `${'0'.repeat(32)}.so`;
  const { folder, path } = scratch({ [name]: 'x' });
  trimCache(0, folder);
  expect(existsSync(path(name))).toBe(true);
});
