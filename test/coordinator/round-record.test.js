import { expect, test } from 'vitest';
import { combineDraws } from '../../src/coordinator/round-record.ts';
import { makeCase } from '../support/results.js';

const plannedOf = (table) => ({ case: makeCase([1], { table }) });
const LINEAR = plannedOf('linear');
const CUCKOO = plannedOf('cuckoo');
const REFUSED = { status: 'refused', reason: 'no placement' };
const timed = (nsPerOp, more) => ({ status: 'ok', nsPerOp, samples: 5, disturbed: 1, counters: null, ...more });
const drawOf = (linear, cuckoo) =>
  new Map([
    [LINEAR, linear],
    [CUCKOO, cuckoo],
  ]);

test("a round's time is that of its typical draw, and it keeps the counts and controls of the draw that had them", () => {
  const first = timed(12, { counts: { bytes: 64 }, controls: { entries: 8, small: 3, learnt: 2 } });
  const [round] = combineDraws([drawOf(timed(10), timed(90)), drawOf(first, timed(24)), drawOf(timed(10), timed(20))]);
  expect(round.get(CUCKOO).nsPerOp / round.get(LINEAR).nsPerOp).toBeCloseTo(2);
  expect(round.get(LINEAR)).toMatchObject({
    draws: 3,
    samples: 15,
    disturbed: 3,
    counts: { bytes: 64 },
    controls: { small: 3 },
    controlledNs: 12,
  });
});

test('a case refuses a round only if it refuses every draw', () => {
  const [some] = combineDraws([drawOf(timed(10), REFUSED), drawOf(timed(10), timed(20))]);
  expect(some.get(CUCKOO)).toMatchObject({ nsPerOp: expect.closeTo(20), draws: 1, refusedDraws: 1 });
  const [every] = combineDraws([drawOf(timed(10), REFUSED), drawOf(timed(10), REFUSED)]);
  expect(every.get(CUCKOO)).toEqual(REFUSED);
  expect(every.get(LINEAR).nsPerOp).toBeCloseTo(10);
});

test('cases that ran in separate jobs share no round', () => {
  const rounds = combineDraws([new Map([[LINEAR, timed(10)]]), new Map([[CUCKOO, timed(20)]])]);
  expect(rounds.map((round) => [...round.keys()])).toEqual([[LINEAR], [CUCKOO]]);
});
