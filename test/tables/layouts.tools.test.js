import { expect } from 'vitest';
import { packagePath } from '../../src/common/node/paths.ts';
import { compile } from '../../src/tables/native/compile.ts';
import { execute, scratch, TINY } from '../support/command.js';
import { withCompiler, withRust } from '../support/needs.js';

/** Where the lookup loop starts in a 64-byte block, in each layout. */
async function places(source, flags = []) {
  const { layouts } = await compile({ source, defines: ['HB_U32', 'HASH_MIX'], flags, isTimed: true });
  const listings = await Promise.all(layouts.map((library) => execute('nm', ['-D', library])));
  const addresses = listings.map(({ stdout }) => Number.parseInt(/^(\w+) T hb_find$/m.exec(stdout)[1], 16));
  return addresses.map((address) => address % 64).sort((left, right) => left - right);
}

const LINEAR = packagePath('native', 'peers', 'linear.c');

withCompiler.each([[[]], [['-falign-functions=64']], [['-ffunction-sections', '-Wl,--gc-sections']]])(
  'the layouts of a C table put its code at each place in a block, under %j',
  async (flags) => {
    expect(await places(LINEAR, flags)).toEqual([0, 16, 32, 48]);
  },
);

withCompiler('flags that name another source still give layouts', async () => {
  expect(await places(LINEAR, [scratch().write('more.c', 'int more;')])).toHaveLength(4);
});

withRust('so do those of a Rust table', async () => {
  expect(await places(packagePath('examples', 'map.rs'))).toEqual([0, 16, 32, 48]);
});

withCompiler('a ready library has one layout, and the run says so', async () => {
  const { json, shell } = scratch();
  await shell(`cc -O1 -shared -fPIC -DHB_U32 -DHASH_MIX -I '${packagePath('native')}' '${LINEAR}' -o ready.so`);
  const { data } = await json('run', ...TINY, '--table', './ready.so,c-linear');
  expect(data.run.warnings).toContainEqual(expect.stringMatching(/^The layout of the code cannot vary in ready, so/));
  expect(data.tables.map(({ layouts }) => layouts)).toEqual([undefined, 4]);
});
