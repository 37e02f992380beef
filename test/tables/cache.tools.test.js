import { expect } from 'vitest';
import { lab } from '../support/lab.js';
import { withCompiler } from '../support/needs.js';
import { LISTS } from '../support/sources.js';

withCompiler('whatever changes the binary changes its key, and nothing else does', async () => {
  const { run, variables, write } = lab(
    { 't.c': LISTS, 'copy/t.c': LISTS, flags: '-O1' },
    { cc: 'exec cc "$@" $MORE' },
  );
  const keyUnder = async (set, table = 't.c', ...flags) => {
    Object.assign(variables, { CC: './cc', MORE: '' }, set);
    return (await run('--table', table, ...flags)).data.tables[0].builds['u32/own'];
  };
  const plain = await keyUnder({});
  const others = [
    await keyUnder({ CC: './cc -fwrapv' }),
    await keyUnder({ MORE: '-fwrapv' }),
    await keyUnder({}, 't.c', '--cflags=@flags'),
  ];
  write('flags', '-O2');
  expect(new Set([plain, ...others, await keyUnder({}, 't.c', '--cflags=@flags')]).size).toBe(5);
  expect(await keyUnder({}, 'copy/t.c')).toBe(plain);
});

withCompiler('a source that is saved during its compile is not kept under its old digest', async () => {
  const saving =
    '[[ $* == *table.so && $* == *t.c* && ! -e saved ]] && touch saved && echo "int more;" >> t.c; exec cc "$@"';
  const { run, variables } = lab({ 't.c': LISTS }, { cc: saving });
  variables.CC = './cc';
  const digest = async () => (await run('--table', 't.c')).data.tables[0].digest;
  expect(await digest()).toBe(await digest());
});

withCompiler('a cache folder that cannot be used is named, and another serves', async () => {
  const { code, data } = await lab({ cache: 'a file' }).run('--table', 'c-linear');
  expect(code).toBe(0);
  expect(data.cases[0].status).toBe('ok');
  expect(String(data.run.warnings)).toContain('XDG_CACHE_HOME');
});
