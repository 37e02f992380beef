import { expect, test } from 'vitest';
import { moduleFiles } from '../../src/tables/javascript/module-files.ts';
import { scratch } from '../support/command.js';

test.each([
  ['t.mjs', "import /* why */ './part.js';", true],
  ['t.mjs', "export * from './part.js';", true],
  ['t.mjs', "await import(/* why */ './part.js');", true],
  ['t.mjs', "// import { old } from './part.js';", false],
  ['t.cjs', "require('./part');", true],
  ['t.ts', "import { a, type B } from './part.js'; enum C { D } const e = <F>(f: F): F => f!;", true],
  ['t.ts', "import part = require('./part.js');", true],
  ['t.tsx', "import './part.js'; const a = <b>it's (</b>;", true],
])('in %s, %s puts the file in the digest: %s', async (name, text, isIn) => {
  const { write, path } = scratch({ [name]: text, 'part.js': '1' });
  const before = await moduleFiles(path(name));
  write('part.js', '2');
  expect((await moduleFiles(path(name))).digest !== before.digest).toBe(isIn);
});
