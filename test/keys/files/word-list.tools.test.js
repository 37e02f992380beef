import { existsSync } from 'node:fs';
import { expect } from 'vitest';
import { scratch, TINY } from '../../support/command.js';
import { needs } from '../../support/needs.js';

needs("Debian's wamerican", existsSync('/usr/share/dict/american-english'))('a real word list runs', async () => {
  const { data } = await scratch().json(
    'run',
    ...TINY,
    '--table',
    'linear,trie,js-map',
    '--keys',
    '/usr/share/dict/american-english',
    '--workload',
    'miss',
  );
  expect(data.cases).toMatchObject(Array(3).fill({ status: 'ok', keyType: 'string' }));
  expect(data.cases[0].entries).toBeGreaterThan(100_000);
});
