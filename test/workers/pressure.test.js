import { expect, test } from 'vitest';
import { underPressure } from '../../workers/worker/pressure.ts';

test('pressure comes between pieces of a batch, which keep their keys and values', () => {
  const calls = [];
  const table = { insert: ({ from, count }, value) => calls.push([from, count, value]) && count };
  const pressed = underPressure(table, 4096, (work) => calls.push('pause') && work());
  expect(pressed.insert({ from: 7, count: 1100 }, 20)).toBe(1100);
  expect(calls).toEqual(['pause', [7, 500, 20], 'pause', [507, 500, 520], 'pause', [1007, 100, 1020]]);
});
