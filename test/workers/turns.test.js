import fc from 'fast-check';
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

test.each([
  ['in its timed calls', { ns: 51_000, wallNs: 54_000 }],
  ['while it prepared', { ns: 1000, wallNs: 54_000 }],
  ['just outside it, where only the watch saw it', { ns: 1000, wallNs: 1100 }],
])('a lone turn keeps its own time after a stall %s', (_, times) => {
  expect(timeOf({ operations: 100, lostNs: 50_000, ...times })).toBe(10);
});

test('no loss makes a time zero or negative, which no result can hold', () => {
  const time = fc.integer({ min: 1, max: 1e9 });
  const turns = fc.array(fc.tuple(time, time, time), { minLength: 1, maxLength: 4 });
  const asTurn = ([ns, more, lostNs]) => ({ operations: 100, ns, wallNs: ns + more, lostNs });
  fc.assert(
    fc.property(turns, (some) => timeOf(...some.map(asTurn)) > 0),
    { seed: 1 },
  );
});

test('turns weigh by their operations', () => {
  expect(timeOf(turn(1000), { ...turn(9000), operations: 300 })).toBe(25);
});
