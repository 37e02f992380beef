import { expect } from 'vitest';
import { packagePath } from '../../src/common/node/paths.ts';
import { compile } from '../../src/tables/native/compile.ts';
import { execute, scratch, TINY } from '../support/command.js';
import { findProgram, needs, withCompiler, withRust } from '../support/needs.js';

/** Where the lookup loop starts in a 64-byte block, in each layout. */
async function places(source, flags = []) {
  const { layouts } = await compile({ source, defines: ['HB_U32', 'HASH_MIX'], flags, isTimed: true });
  const listings = await Promise.all(layouts.map((library) => execute('nm', ['-D', library])));
  const addresses = listings.map(({ stdout }) => Number.parseInt(/^(\w+) T hb_find$/m.exec(stdout)[1], 16));
  return addresses.map((address) => address % 64).sort((left, right) => left - right);
}

const LINEAR = packagePath('native', 'peers', 'linear.c');

const WIDE = '-falign-functions=64';

withCompiler.each([[[]], [[WIDE]], [[WIDE, '-flto']], [['-ffunction-sections', '-Wl,--gc-sections']]])(
  'the layouts of a C table put its code at each place in a block, under %j',
  async (flags) => {
    expect(await places(LINEAR, flags)).toEqual([0, 16, 32, 48]);
  },
);

withCompiler('flags that name another source still give layouts', async () => {
  expect(await places(LINEAR, [WIDE, scratch().write('more.c', 'int more;')])).toEqual([0, 16, 32, 48]);
});

needs('gold', findProgram('ld.gold'))('layouts that the linker put in one place are not claimed', async () => {
  expect(await places(LINEAR, ['-fuse-ld=gold'])).toEqual([0, 16, 32, 48]);
  const { data } = await scratch().json('run', ...TINY, '--table', 'c-linear', `--cflags=-fuse-ld=gold ${WIDE}`);
  expect(data.run.warnings).toContainEqual(expect.stringMatching(/^The layout of the code cannot vary in c-linear/));
  expect(data.tables).toMatchObject([{ layouts: 1 }]);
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
