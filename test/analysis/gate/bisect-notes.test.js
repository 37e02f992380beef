import { expect, test } from 'vitest';
import { bisectNotes } from '../../../src/analysis/gate/bisect-notes.ts';
import { nightFindings } from '../../../src/analysis/gate/compare.ts';
import { outcomeOf } from '../../../src/analysis/gate/outcome.ts';
import { caseOf, night, resultOf, steady } from '../../support/results.js';

test('a regression against stored runs names the commits from the last good run to this one', () => {
  const bases = [];
  const notes = [10, 10, 10, 30, 30].map((ns, day) => {
    const tables = [{ name: 'mine', argument: '/lib/mine.c', commit: `${day}`.repeat(40) }];
    const result = resultOf([caseOf(steady(ns), { table: 'mine', hash: 'own' })], {
      tables,
      run: { startedAt: night(day) },
    });
    if (day > 0) Object.assign(result, outcomeOf(nightFindings(bases, result, {})));
    const own = bisectNotes(bases, result, {});
    bases.push(result);
    return own;
  });
  const command = (range) => [expect.stringContaining(`npx hashbench bisect /lib/mine.c ${range} --workload hit`)];
  expect(notes).toEqual([[], [], [], command('222222222222..333333333333'), command('222222222222..444444444444')]);
});
