import { expect, test } from 'vitest';
import { formatSeconds } from '../../src/common/units.ts';
import { duration, seconds } from '../../src/common/values.ts';

test.each([
  ['1h30m', 5400],
  ['1H 30M', 5400],
  ['1 hour 30 minutes', 5400],
  ['1:30:00', 5400],
  ['1.5h', 5400],
  ['2m5s', 125],
  ['1d', 86400],
  ['90', 90],
  [90, 90],
])('%j is %i seconds, as a budget and as a timeout', (written, value) => {
  expect(duration(written)).toBe(value);
  expect(seconds(written)).toBe(value);
});

test.each([1, 59, 125, 3600, 5400])('%i seconds are read back as they are printed', (value) => {
  expect(duration(formatSeconds(value))).toBe(value);
});

test.each(['', 'h', '1h30', '1:30', '500ms', '-1h', '1h-5m', '1..5h', '0s', '169h'])('%j is refused', (written) => {
  expect(() => duration(written)).toThrow(/written 30s, 10m or 1h30m/);
});
