import { expect, test } from 'vitest';
import { expectSet, runCases } from '../support/runs.js';
import { mapClass } from '../support/sources.js';

test('a JavaScript set runs the workloads that a set has', () => expectSet('keys.mjs', 'export default Set;'));

test('a function or a class is a table, named after its file, and a persistent map gets a hint', async () => {
  const files = {
    'made.mjs': 'export default () => new Map();',
    'class.mjs': 'export default class Mine extends Map { constructor() { super(); } }',
    'plain.mjs': 'export default class extends Map {}',
    'persistent.mjs': mapClass('set(key, value) { return new Map(this).set(key, value); }'),
  };
  expect(await runCases(files, '--table', Object.keys(files).join(), '--entries', '100')).toMatchObject([
    { table: 'made', status: 'ok' },
    { table: 'class', status: 'ok' },
    { table: 'plain', status: 'ok' },
    { status: 'failed', reason: expect.stringContaining('persistent') },
  ]);
});
