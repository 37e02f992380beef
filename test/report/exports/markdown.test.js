import { expect, test } from 'vitest';
import { range } from '../../../src/common/collections.ts';
import { toMarkdown } from '../../../src/report/exports/markdown.ts';
import { makeCase, makeResult } from '../../support/results.js';

test('the Markdown of a huge run fits in a comment, with the worst case first', () => {
  const cases = range(3000).map((index) => makeCase([10], { table: `table${index}`, slots: 8 + index }));
  const changes = cases.map(({ id }, index) => ({ id, verdict: 'slower', ratio: index === 2500 ? 9 : 1.2 }));
  const text = toMarkdown(makeResult(cases, { changes, comparison: { threshold: 0.05 } }));
  expect(text.length).toBeLessThan(65_536);
  expect(text.match(/table\d+/)[0]).toBe('table2500');
  expect(text).toMatch(/more, in the report\.\s+<\/details>\n$/);
});

test('the Markdown leads with whatever fails the gate', () => {
  const item = makeCase([10]);
  const changes = [{ id: item.id, verdict: 'inconclusive', ratio: 1.04 }];
  const comparison = { threshold: 0.05, gateOn: ['time'], strict: true, lost: [{ id: 'other', reason: 'no place' }] };
  const text = toMarkdown(makeResult([item], { changes, comparison }));
  expect(text).toMatch(/^\*\*1 case lost\. 1 case undecided.*\| inconclusive \|/ms);
});

test("control characters in a table's error do not reach the Markdown", () => {
  const failed = makeCase([], { status: 'failed', reason: 'it threw: \u001b[2J\u0000\u009b\u007f\tgone' });
  const text = toMarkdown(makeResult([failed]));
  expect(text).toContain('gone');
  expect(text.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
});
