import { expect, test } from 'vitest';
import { longestPause } from '../../workers/worker/pauses.ts';

test("a pause is the table's when it recurs, and the machine's when it does not", () => {
  let now = 0;
  let repeat = 0;
  const run = (_, from, count) => {
    const has = (operation) => from <= operation && operation < from + count;
    now += count + (has(700) ? 5000 : 0) + (has(100 * repeat) ? 90_000 : 0);
    return count;
  };
  expect(longestPause({}, { length: 3000, step: 1, start: () => repeat++, run }, () => now)).toBe(5001);
});
