import { expect, test } from 'vitest';
import { timingOf } from '../../workers/worker/turns.ts';

/** A turn of 100 operations that ran for `own` ns, and was kept from running for `lostNs` more. */
const turn = (own, lostNs = 0) => ({ operations: 100, ns: own + lostNs, wallNs: own + lostNs, lostNs });
const timeOf = (...turns) => timingOf(turns, true).nsPerOp;
const USUAL = [turn(1000), turn(1000), turn(1000)];

test('a slow turn counts where nothing shows that the machine disturbed it', () => {
  expect(timeOf(...USUAL, turn(9000))).toBe(30);
});

test('a disturbed turn is set aside, with the cold caches that it came back to', () => {
  expect(timingOf([...USUAL, turn(1500, 50_000)], true)).toEqual({ nsPerOp: 10, samples: 4, disturbed: 1 });
});

test("a table's rare cost still counts in a disturbed turn, without the time that was lost", () => {
  expect(timeOf(...USUAL, turn(9000, 50_000))).toBeCloseTo(30);
});

test('setting turns aside gives a rare cost no more weight', () => {
  expect(timeOf(turn(1000), turn(1000), turn(1000, 5000), turn(1000, 5000), turn(1000), turn(7000))).toBe(20);
});

test('where every turn was disturbed, only the time lost is taken out', () => {
  expect(timeOf(turn(1000, 1000), turn(3000, 500))).toBeCloseTo(20);
});

test('turns weigh by their operations', () => {
  expect(timeOf(turn(1000), { ...turn(9000), operations: 300 })).toBe(25);
});
