// Short, seeded versions of the trials in scripts/trials/gate-trials.ts.
import { expect, test } from 'vitest';
import { alarmsIn } from '../../../scripts/trials/night-simulation.ts';
import { pairedAlarms, ROUTES } from '../../../scripts/trials/replay.ts';
import { Random } from '../../../src/common/random.ts';

const random = () => new Random(1, 'rates');

test.each([1, 2, 3, 7].flatMap((nights) => [true, false].map((isShared) => [nights, isShared])))(
  'unchanged code seldom alarms at 10% noise, against %i nights (which move all cases: %s)',
  (nights, isShared) => {
    expect(alarmsIn(400, { cases: 10, nights, noise: 0.1, isShared }, [0], random())[0]).toBeLessThanOrEqual(20);
  },
);

test.each([true, false])('15% is caught against seven nights at 1.5% noise (which move all cases: %s)', (isShared) => {
  expect(alarmsIn(100, { cases: 20, nights: 7, noise: 0.015, isShared }, [20], random())[0]).toBeGreaterThanOrEqual(95);
});

test.each(ROUTES)('%s passes recorded rounds up to the threshold, and catches 10% in one case', async (route) => {
  const alarms = (slowed, slowness) => pairedAlarms(route, 5, { slowed, slowness }, random());
  expect(await alarms(0, 1)).toBe(0);
  expect(await alarms(10, 1.045)).toBe(0);
  expect(await alarms(1, 1.1)).toBe(5);
});
