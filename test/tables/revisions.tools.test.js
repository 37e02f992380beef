import { execFileSync } from 'node:child_process';
import { createReadStream, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { join, relative } from 'node:path';
import { afterEach, expect, vi } from 'vitest';
import { Interrupted } from '../../src/common/errors.ts';
import { Catalog } from '../../src/plan/catalog.ts';
import { checkOptions, FLAGS } from '../../src/plan/options.ts';
import { commitNotes } from '../../src/results/revisions.ts';
import { compile } from '../../src/tables/native/compile.ts';
import { checkOut, relocateFlags, removeCheckouts } from '../../src/tables/revisions/checkout.ts';
import { commitsBetween } from '../../src/tables/revisions/repository.ts';
import { TINY } from '../support/command.js';
import { withCompiler, withRust } from '../support/needs.js';
import { repository, withGit } from '../support/repository.js';
import { LISTS } from '../support/sources.js';

afterEach(removeCheckouts);
afterEach(() => vi.unstubAllEnvs());

/** Names a JavaScript table by what it prints, which shows whose files it loaded. */
const inspect = async ({ path }) => ({ name: execFileSync(process.execPath, [path], { encoding: 'utf8' }).trim() });
async function open({ folder }, table, flags = {}) {
  const options = checkOptions({ table, ...flags }, { ...FLAGS, folder });
  return new Catalog(inspect, options).open(options.table[0]);
}
const version = (name) => ({ 'src/map.mjs': `export default '${name}';` });
const adapter = (specifier) => `import name from ${JSON.stringify(specifier)}; console.log(name);`;
const VERSIONS = [{ ...version('one'), 'table.mjs': adapter('./src/map.mjs') }, version('two')];

withGit('a table takes its imports from any revision that git can name, and the repository is left alone', async () => {
  const place = repository(VERSIONS, { 'lib/src/map.mjs': "export default 'edited';" });
  place.git('branch', 'old/one', 'v1');
  utimesSync(place.path('lib/table.mjs'), 1e9, 1e9);
  const index = readFileSync(place.path('lib/.git/index'));
  for (const revision of ['v1', 'HEAD~1', 'old/one', 'main@{1}', '@~', ':/Change 1'])
    expect((await open(place, `lib/table.mjs@${revision}`)).record).toMatchObject({
      name: `one@${revision}`,
      commit: place.ids[0],
      isBorrowed: false,
    });
  expect((await open(place, 'lib/table.mjs')).record).toMatchObject({
    name: 'edited',
    commit: `${place.ids[1]}-dirty`,
  });
  expect(readFileSync(place.path('lib/.git/index'))).toEqual(index);
});

withGit('an adapter that was never committed reaches the revision by any path', async () => {
  const place = repository([{ ...version('one'), 'package.json': { exports: './src/map.mjs' } }, version('two')]);
  mkdirSync(place.path('app/node_modules'), { recursive: true });
  symlinkSync('../../lib', place.path('app/node_modules/lib'));
  place.write('app/parts/helper.mjs', "export { default } from '../../lib/src/map.mjs';");
  for (const [file, specifier] of Object.entries({
    'lib/bench/new.mjs': '../src/map.mjs',
    'lib/dist/ignored.mjs': '../src/map.mjs',
    'app/outside.mjs': './parts/helper.mjs',
    'app/absolute.mjs': place.path('lib/src/map.mjs'),
    'app/linked.mjs': 'lib',
  })) {
    place.write(file, adapter(specifier));
    const { record } = await open(place, `${file}@v1`, { repo: 'lib' });
    expect(commitNotes({ run: {}, tables: [record] }), file).toEqual([
      `one@v1 is commit ${place.ids[0].slice(0, 12)}, with the table's own file from the working copy.`,
    ]);
  }
});

withGit('a file whose own name has an @ is a file', async () => {
  const place = repository([{ 'a.mjs@2.mjs': "console.log('old')" }], { 'lib/a.mjs@2.mjs': "console.log('new')" });
  expect((await open(place, 'lib/a.mjs@2.mjs')).name).toBe('new');
  expect((await open(place, 'lib/a.mjs@2.mjs@v1')).name).toBe('old@v1');
});

withGit("--setup builds the revision, and neither sees nor changes today's products", async () => {
  const place = repository(VERSIONS, {
    'lib/dist/map.mjs': "export default 'today';",
    'lib/build.sh': 'mkdir dist && cp src/map.mjs dist && echo >> build.sh',
    'lib/built.mjs': adapter('./dist/map.mjs'),
  });
  expect((await open(place, 'lib/built.mjs@v1', { setup: 'sh build.sh' })).name).toBe('one@v1');
  expect(place.read('lib/dist/map.mjs')).toBe("export default 'today';");
  expect(place.read('lib/build.sh')).toMatch(/sh$/);
  await expect(open(place, 'lib/built.mjs@v1', { setup: 'echo why; exit 4' })).rejects.toThrow(/exit code 4.*\nwhy/);
});

withGit('a submodule is at the commit that the revision names', async () => {
  const inner = repository(VERSIONS);
  const outer = repository([{ 'table.mjs': adapter('./sub/src/map.mjs') }]);
  outer.git('-c', 'protocol.file.allow=always', 'submodule', 'add', inner.path('lib'), 'sub');
  for (const tag of ['v1', 'v2']) {
    outer.git('-C', 'sub', 'checkout', tag);
    outer.commit({});
  }
  expect((await open(outer, 'lib/table.mjs@v2')).name).toBe('one@v2');
  outer.git('rm', 'sub');
  outer.commit({ 'sub/src/map.mjs': "export default 'vendored';" });
  expect((await open(outer, 'lib/table.mjs@v2')).name).toBe('one@v2');
  rmSync(outer.path('lib/.git/modules'), { recursive: true });
  await expect(open(outer, 'lib/table.mjs@v2')).rejects.toThrow(/Cannot find module.*sub/);
});

withGit('a shallow submodule is to be fetched with --unshallow', async () => {
  const inner = repository(VERSIONS);
  const outer = repository([{ 'table.mjs': adapter('./sub/src/map.mjs') }]);
  outer.git('clone', '--depth=1', '--no-tags', `file://${inner.path('lib')}`, 'sub');
  outer.git('update-index', '--add', '--cacheinfo', `160000,${inner.ids[0]},sub`);
  outer.git('commit', '-m', 'Add a submodule');
  await expect(open(outer, 'lib/table.mjs@HEAD')).rejects.toThrow('git fetch --unshallow');
});

withGit('what git cannot give is refused with its cause', async () => {
  const place = repository(VERSIONS, { 'outside.mjs': '' });
  place.git('mv', 'table.mjs', 'renamed.mjs');
  place.git('clone', '--depth=1', `file://${place.path('lib')}`, '../shallow');
  for (const [table, cause] of Object.entries({
    'lib/table.mjs@v9': 'no revision "v9"',
    'lib/table.mjs@--all': 'no revision "--all"',
    'lib/table.mjs@': 'no revision ""',
    'lib/absent.mjs@v1': 'no such file',
    'lib/renamed.mjs@v1': 'had another name',
    'shallow/table.mjs@HEAD~1': 'shallow clone',
    'outside.mjs@v1': '--repo DIR',
  }))
    await expect(open(place, table), table).rejects.toThrow(cause);
});

withGit("a table that would measure today's code is refused, and what a revision lacks is named", async () => {
  const place = repository([version('one'), version('two')]);
  const direct = place.path('lib/src/map.mjs');
  place.commit({ 'absolute.mjs': adapter(direct), 'built.mjs': adapter('./dist/map.mjs') });
  place.commit({ ...version('three'), 'rewritten.mjs': "console.log('today')" });
  place.write('lib/dist/map.mjs', "export default 'today';");
  await expect(open(place, 'lib/absolute.mjs@v3')).rejects.toThrow('reads src/map.mjs from the working copy');
  await expect(open(place, 'lib/rewritten.mjs@v1')).rejects.toThrow('reads no file of that revision');
  const { record } = await open(place, 'lib/built.mjs@v3');
  expect(commitNotes({ run: {}, tables: [record] })[0]).toContain('with dist/map.mjs from the working copy');
});

withGit('the module loader says what a computed path loaded', async () => {
  const place = repository([version('one')]);
  const parts = JSON.stringify(place.path('lib/src/map.mjs').split('/'));
  place.commit({ 't.mjs': `await import(${parts}.join('/')); export default () => new Map();` });
  place.commit(version('two'));
  expect(await place.hashbench('run', '--table', 'lib/t.mjs@v2', '--dry-run')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('reads src/map.mjs from the working copy'),
  });
});

withCompiler('the compiler says which headers came from the working copy', async () => {
  const place = repository([
    { 'include/pad.h': 'int pad = 1;', 'map.c': `#include <pad.h>\n${LISTS}` },
    { 'include/pad.h': 'int pad = 2;' },
  ]);
  vi.stubEnv('CPATH', place.path('lib/include'));
  const dryRun = (revision) => place.hashbench('run', '--table', `lib/map.c@${revision}`, ...TINY, '--dry-run');
  expect(await dryRun('v1')).toMatchObject({ code: 2, stderr: expect.stringContaining('reads include/pad.h from') });
  expect((await dryRun('v2')).code).toBe(0);
});

withGit('a link into the working copy leads to the revision, for --setup too', async () => {
  const place = repository([version('one')]);
  symlinkSync(place.path('lib/src'), place.path('lib/linked'));
  symlinkSync(place.path('lib/absent'), place.path('lib/dangling'));
  place.commit({ 'table.mjs': adapter('./linked/map.mjs') });
  place.commit(version('two'));
  const setup = 'touch linked/made dangling';
  expect((await open(place, 'lib/table.mjs@v2', { setup })).name).toBe('one@v2');
  expect(place.git('status', '--porcelain')).toBe('');
});

withGit('a revision is written with its own .gitattributes', async () => {
  const place = repository([]);
  place.git('config', 'filter.packed.clean', 'tr a-m n-z');
  place.git('config', 'filter.packed.smudge', 'sed s/.*/whole/');
  const first = place.commit({ '.gitattributes': '*.bin filter=packed', 'data.bin': 'abc' });
  place.commit({ '.gitattributes': '' });
  const { path } = await checkOut({
    root: place.path('lib'),
    commit: first,
    table: place.path('lib/data.bin'),
    imports: [],
  });
  expect(readFileSync(path, 'utf8')).toBe('whole');
});

withGit(
  'a signal stops --setup, with all that it started',
  async () => {
    const place = repository(VERSIONS);
    const controller = new AbortController();
    const setup = `(echo started; sleep 30) > '${place.path('pipe')}'; true`;
    execFileSync('mkfifo', [place.path('pipe')]);
    const request = { root: place.path('lib'), commit: place.ids[0], table: place.path('lib/table.mjs'), imports: [] };
    const stopped = expect(checkOut({ ...request, setup, signal: controller.signal })).rejects.toThrow(Interrupted);
    // The pipe ends only once its last writer is gone.
    for await (const _ of createReadStream(place.path('pipe'))) controller.abort();
    await stopped;
  },
  20_000,
);

withGit('a line of commits follows first parents, and starts where two branches parted', () => {
  const { git, commit, ids, path } = repository([{}, {}]);
  git('checkout', '-b', 'side', 'v1');
  const side = commit({ side: '' });
  git('checkout', 'main');
  expect(commitsBetween(path('lib'), side, ids[1])).toEqual(ids);
  git('merge', 'side', '-m', 'Merge');
  const merge = git('rev-parse', 'HEAD');
  expect(commitsBetween(path('lib'), ids[0], merge)).toEqual([...ids, merge]);
  expect(commitsBetween(path('lib'), side, merge)).toEqual([side, merge]);
});

/** The builds of a table at each commit, and then in the working copy. */
async function buildsOf({ path, ids }, file, flags) {
  const table = path('lib', file);
  const sources = [];
  for (const commit of ids) sources.push((await checkOut({ root: path('lib'), commit, table, imports: [] })).path);
  const builds = await Promise.all([...sources, table].map((source) => compile({ source, defines: [], flags })));
  removeCheckouts();
  expect(sources.filter(existsSync)).toEqual([]);
  return builds;
}

withCompiler('-I leads to the revision, and unchanged code is one build at any revision', async () => {
  const header = (value) => ({ 'include/map.h': `const char *file = __FILE__; int value = ${value};` });
  const place = repository([header(1), header(2), { README: '' }], { 'lib/map.c': '#include <map.h>' });
  const flags = [`-I${place.path('lib/include')}`];
  const [one, two, ...same] = await buildsOf(place, 'map.c', flags);
  expect(one.build).not.toBe(two.build);
  expect(same).toMatchObject(Array(2).fill({ build: two.build, flags: expect.arrayContaining(flags) }));
});

withRust("a Rust table's modules are those of the revision", async () => {
  const place = repository([{ 'map.rs': 'pub const N: u32 = 1;' }, { 'map.rs': 'pub const N: u32 = 2;' }], {
    'lib/table.rs': 'mod map; #[no_mangle] pub extern "C" fn hb_abi() -> u32 { map::N }',
  });
  const [one, two, today] = await buildsOf(place, 'table.rs', []);
  expect(one.build).not.toBe(two.build);
  expect(two.build).toBe(today.build);
});

for (const [what, onLoading, onMaking] of [
  ['data in the current folder', "readFileSync('lib/src/data.json');", ''],
  ['a required JSON file', "require(process.cwd() + '/lib/src/data.json');", ''],
  ['a file that only making a table reads', '', "readFileSync('lib/src/data.json');"],
])
  withGit(`a script is refused if it reads, from the working copy, ${what}`, async () => {
    const script = `const { readFileSync } = require('node:fs'); ${onLoading}
    module.exports = () => { ${onMaking} return new Map(); };`;
    const place = repository([{ 'src/data.json': [1], 't.cjs': script }, { 'src/data.json': [2] }]);
    const dryRun = (revision) => place.hashbench('run', '--table', `lib/t.cjs@${revision}`, '--dry-run');
    expect(await dryRun('v1')).toMatchObject({ code: 2, stderr: expect.stringContaining('reads src/data.json from') });
    expect((await dryRun('v2')).code).toBe(0);
  });

withGit('--setup has its own copy of a build folder beside the repository, and the flags lead there', async () => {
  const place = repository([{ 'config.in': 'old', 'map.c': '' }, { 'config.in': 'new' }], {
    'build/config.h': 'new',
    'lib/map.h.gch': 'new',
    'lib/build.sh': 'cp config.in ../build/config.h',
  });
  const root = place.path('lib');
  const table = place.path('lib/map.c');
  const flags = ['-I', relative('.', place.path('build'))];
  for (const asked of [{ setup: 'cp config.in ../build/config.h' }, { setup: 'sh build.sh', flags }]) {
    const { path } = await checkOut({ root, commit: place.ids[0], table, imports: [], ...asked });
    expect(readFileSync(join(relocateFlags(path, flags)[1], 'config.h'), 'utf8')).toBe('old');
    expect(place.read('build/config.h')).toBe('new');
    // A precompiled header would stand in for the revision's own.
    expect(existsSync(join(path, '../map.h.gch'))).toBe(false);
  }
});
