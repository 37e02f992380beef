import fc from 'fast-check';
import { expect, test } from 'vitest';
import { summariseTurns } from '../../workers/worker/turns.ts';

/** A turn of 100 operations that ran for `own` ns, and was kept from running for `lostNs` more. */
const turn = (own, lostNs = 0) => ({ operations: 100, ns: own + lostNs, wallNs: own + lostNs, lostNs });
const timingOf = (turns) => summariseTurns([{ turns, isWatched: true }], true)[0];
const timeOf = (...turns) => timingOf(turns).nsPerOp;
const USUAL = [turn(1000), turn(1000), turn(1000)];

test('a slow turn counts where nothing shows that the machine disturbed it', () => {
  expect(timeOf(...USUAL, turn(9000))).toBe(30);
});

test('a disturbed turn is set aside, with the cold caches that it came back to', () => {
  expect(timingOf([...USUAL, turn(1500, 50_000)])).toEqual({ nsPerOp: 10, samples: 4, disturbed: 1 });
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

/** The times of tables that can have no rare cost. Each row has one table's nanoseconds an operation, lap by lap. */
function medianTimes(...rows) {
  const tables = rows.map((row) => ({
    turns: row.map((ns) => (ns.operations ? ns : turn(100 * ns))),
    isWatched: true,
  }));
  return summariseTurns(tables, false).map(({ nsPerOp }) => Number(nsPerOp.toFixed(6)));
}

test('where no table can have a rare cost, a stall that nothing shows is left out', () => {
  expect(medianTimes([10, 10, 90, 10, 10], [20, 70, 20, 20, 20])).toEqual([10, 20]);
});

test("the median of laps pairs the turns, so a change of the machine's speed within a lap does not move the ratio", () => {
  // The machine halves its speed in the third lap, after the first table's turn. The two tables' own medians are 10 and 40.
  const [first, second] = medianTimes([10, 10, 10, 20, 20], [20, 20, 40, 40, 40]);
  expect(second / first).toBeCloseTo(2);
});

test('disturbed turns stay out of the median, even where they are the most', () => {
  const disturbed = turn(5000, 9000);
  expect(medianTimes([disturbed, disturbed, 10], [20, 20, 20])).toEqual([10, 20]);
  expect(medianTimes([turn(1000, 9000)], [20])).toEqual([10, 20]);
});
