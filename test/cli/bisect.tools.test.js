import { expect } from 'vitest';
import { TINY } from '../support/command.js';
import { withCompiler } from '../support/needs.js';
import { repository, withGit } from '../support/repository.js';
import { FAST, LISTS, mapTable } from '../support/sources.js';

const padded = (bytes) => ({
  'pad.h': `#include <malloc.h>\n#include <stdlib.h>\n#define malloc(size) malloc((size) + ${bytes})\n#define calloc(count, size) calloc(count, (size) + ${bytes})\n`,
});

withCompiler('bisect follows a count past a broken commit and into a merged branch', async () => {
  const { git, commit, ids, json } = repository([padded(0), { README: '' }], {
    'map.c': `#include "lib/pad.h"\n${LISTS}`,
  });
  git('checkout', '-b', 'side');
  const broken = commit({ 'pad.h': 'broken' });
  commit(padded(0));
  const good = commit({ NEWS: '' });
  const culprit = commit(padded(64));
  commit({ TODO: '' });
  git('checkout', 'main');
  git('merge', '--no-ff', 'side', '-m', 'Merge');
  const flags = ['--repo', 'lib', '--gate-on', 'bytes', '--profile', 'smoke', '--slots', '2^8'];
  expect(await json('bisect', 'map.c', 'v1..main', ...flags)).toMatchObject({
    code: 0,
    data: { commit: culprit, lastGood: good, candidates: [], changes: [{ verdict: 'slower', metric: 'bytes' }] },
  });
  expect(await json('bisect', 'map.c', 'v1..v3', ...flags).catch(String)).toContain(`Cannot compile the table`);
  git('checkout', '-b', 'other', broken);
  const after = commit(padded(64));
  expect((await json('bisect', 'map.c', 'v1..', ...flags)).data).toMatchObject({
    commit: null,
    candidates: [broken, after],
    skipped: [broken],
    lastGood: ids[1],
  });
});

withGit('bisect finds the commit at which a table began to fail', async () => {
  const table = (body, note) => ({ 't.mjs': `${mapTable(body)} // ${note}` });
  const wrong = 'get() { return 1; }';
  const { json, ids } = repository([table('', 1), table('', 2), table(wrong, 3), table(wrong, 4)]);
  expect(await json('bisect', 'lib/t.mjs', 'v1..v4', ...TINY)).toMatchObject({
    code: 0,
    data: { outcome: 'step', direction: 'failing', commit: ids[2], failure: expect.stringContaining('wrong answer') },
  });
});

withGit('bisect finds the commit at which a table began to hang', async () => {
  const { json, ids } = repository([{ 't.mjs': FAST }, { README: '' }, { 't.mjs': mapTable('get() { for (;;); }') }]);
  expect(await json('bisect', 'lib/t.mjs', 'v1..v3', ...TINY)).toMatchObject({
    code: 0,
    data: { outcome: 'step', direction: 'failing', commit: ids[2] },
  });
});

withGit('ends that both run a file of the working copy are not said to have the same code', async () => {
  const table = `import './common.mjs';\n${FAST}`;
  const { hashbench } = repository([{ 'common.mjs': '' }, { 'rewritten.mjs': table }]);
  expect(await hashbench('bisect', 'lib/rewritten.mjs', 'v1..v2')).toMatchObject({
    stdout: expect.stringContaining('came from the working copy, and may hide a change'),
    stderr: expect.stringContaining("takes the table's own file from the working copy"),
  });
});

withGit('ends with the same code are not timed, and a wrong range is refused', async () => {
  const { hashbench } = repository([{ 't.mjs': FAST }, { README: '' }]);
  expect(await hashbench('bisect', 'lib/t.mjs', 'v1..v2')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('the same code at both'),
  });
  for (const [words, cause] of Object.entries({
    'lib/t.mjs v1': 'not a range',
    'lib/t.mjs v1...v2': 'not a range',
    'lib/t.mjs v2..v1': 'older revision first',
    'lib/t.mjs v1..v7': 'no revision "v7"',
    'linear v1..v2': "your table's file",
  }))
    expect(await hashbench('bisect', ...words.split(' ')), words).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(cause),
    });
});
