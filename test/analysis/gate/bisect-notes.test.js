import { expect, test } from 'vitest';
import { bisectNotes } from '../../../src/analysis/gate/bisect-notes.ts';
import { storedRunFindings } from '../../../src/analysis/gate/compare.ts';
import { buildGateOutcome } from '../../../src/analysis/gate/outcome.ts';
import { range } from '../../../src/common/collections.ts';
import { makeCase, makeResult, night, steady } from '../../support/results.js';

test('a regression against stored runs names the commits from the last good run to this one', () => {
  const bases = [];
  const notes = [10, 10, 10, 30, 30].map((ns, day) => {
    const tables = [{ name: 'mine', argument: '/lib/mine.c', commit: `${day}`.repeat(40) }];
    const result = makeResult([makeCase(steady(ns), { table: 'mine', hash: 'own' })], {
      tables,
      run: { startedAt: night(day) },
    });
    if (day > 0) Object.assign(result, buildGateOutcome(storedRunFindings(bases, result, {})));
    const own = bisectNotes(bases, result, {});
    bases.push(result);
    return own;
  });
  const command = (commits) => [expect.stringContaining(`npx hashbench bisect /lib/mine.c ${commits} --workload hit`)];
  expect(notes).toEqual([[], [], [], command('222222222222..333333333333'), command('222222222222..444444444444')]);
});

test('a slow drift names the commits from the oldest stored run, however its reason is worded', () => {
  const bases = range(31).map((day) =>
    makeResult([makeCase(steady(10 * 1.005 ** day), { table: 'mine', hash: 'own' })], {
      tables: [{ name: 'mine', argument: '/lib/mine.c', commit: `${day}`.padStart(2, '0').repeat(20) }],
      run: { startedAt: night(day) },
    }),
  );
  const result = bases.pop();
  Object.assign(result, buildGateOutcome(storedRunFindings(bases, result, {})));
  const [change] = result.changes;
  expect(change).toMatchObject({ verdict: 'slower', isDrift: true });
  expect(change.metrics.filter(({ isDrift }) => isDrift)).toMatchObject([{ metric: 'time' }]);
  change.reason = 'other words';
  expect(bisectNotes(bases, result, {})).toEqual([expect.stringContaining('000000000000..303030303030')]);
});
