import { expect, test } from 'vitest';
import { listLeftOut, loggedValueBytes, paysForPages } from '../../src/plan/trace-settings.ts';

const COMPILED = { kind: 'compiled', holdsValues: () => true };
const KERNEL = { kind: 'kernel', holdsValues: () => false };

const logged = (counts, keyType = 'u32') => ({
  keyType,
  hasLives: true,
  summary: {
    language: 'c++',
    values: Object.entries(counts).map(([bytes, count]) => ({ bytes: Number(bytes), count })),
  },
});

test.each([
  ['the logged size', { 1024: 9 }, [COMPILED], 1024],
  ['a multiple of 8', { 20: 9 }, [COMPILED], 24],
  ['the limit', { 5000: 9 }, [COMPILED], 4096],
  ['the median', { 4: 5, 64: 5, 1024: 6 }, [COMPILED], 64],
  ['a large size, where two tables take it', { 64: 9 }, [COMPILED, COMPILED, KERNEL], 64],
  ['the default, where only one does', { 64: 9 }, [COMPILED, KERNEL], undefined],
  ['the default, where a word would lose a table', { 8: 9 }, [COMPILED, COMPILED, KERNEL], undefined],
  ['a large size, where no table is named', { 64: 9 }, undefined, 64],
])('a replay takes %s', (_, counts, named, bytes) => {
  expect(loggedValueBytes(logged(counts), named)).toBe(bytes);
});

test.each([
  [{ 4: 5, 1020: 9 }, 'u32', 1024, [{ what: '4-byte values', count: 5 }]],
  [{ 5000: 9 }, 'u32', 4096, [{ what: '5,000-byte values', count: 9 }]],
  [{ 8: 9 }, 'u32', undefined, [{ what: '8-byte values', count: 9 }]],
  [{ 1: 2, 8: 9 }, 'string', undefined, []],
])('values of %j beside %s keys, replayed with %s bytes, are left out as %j', (counts, keyType, bytes, leftOut) => {
  expect(listLeftOut(logged(counts, keyType), bytes)).toEqual(leftOut);
});

test("neither an earlier logger's trace nor a JavaScript table is put in fresh memory", () => {
  expect(paysForPages({ ...logged({}), hasLives: false }, [COMPILED])).toBe(false);
  expect(paysForPages(logged({}), [COMPILED, { kind: 'javascript' }])).toBe(false);
});
