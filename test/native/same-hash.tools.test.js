import { expect } from 'vitest';
import { scratch, TINY } from '../support/command.js';
import { withMaps } from '../support/needs.js';
import { unfinished } from '../support/runs.js';

withMaps('--same-hash gives C++ tables the family, and without it they keep their own', async () => {
  const ids = async (...flags) => {
    const run = await scratch().json('run', ...TINY, '--table', 'std,tsl-robin,pbds', '--hash', 'tabulation', ...flags);
    return [...run.data.cases.map(({ hash }) => hash), ...unfinished(run.data.cases)];
  };
  expect([await ids(), await ids('--same-hash')]).toEqual([Array(3).fill('own'), Array(3).fill('tabulation')]);
});
