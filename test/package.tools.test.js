// The package as a stranger gets it. These install from the npm registry.
import { readdirSync } from 'node:fs';
import { delimiter } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { packagePath } from '../src/common/node/paths.ts';
import { ONCE, scratch, TINY } from './support/command.js';

const INSTALL = 'npm install --no-audit --no-fund --prefer-offline';
const USE = `import { createTable, findAll } from 'hashbench';
const table = createTable({ keyType: 'u64' }).set(1n, 2n);
console.log(String(table.get(1n)), findAll('abababa', 'aba').join());`;
/** Each takes minutes. */
const underCi = test.runIf(process.env.CI);

/** In an empty folder with a space in its path, and with no compiler. */
function stranger() {
  const place = scratch({ 'package.json': { private: true, type: 'module' }, 'use.js': USE });
  async function succeed(line, env = {}) {
    const { code, stdout, stderr } = await place.shell(line, { ROOT: packagePath(), CC: 'none', CXX: 'none', ...env });
    expect(code, `${line}\n${stdout}\n${stderr}`).toBe(0);
    return stdout;
  }
  async function expectWorking(env) {
    const result = JSON.parse(await succeed(`npx --no hashbench run ${ONCE.join(' ')} --json`, env));
    expect(result.cases.filter(({ status }) => status === 'ok').length).toBeGreaterThan(3);
    expect(await succeed('node use.js', env)).toBe('2 0,2,4\n');
    return result;
  }
  return { ...place, succeed, expectWorking };
}

const TARBALL = `npm pack --silent --ignore-scripts "$ROOT" && ${INSTALL} ./hashbench-*.tgz`;

test('the tarball works without koffi, with its types and its starter files', async () => {
  const { succeed, expectWorking, write, folder } = stranger();
  await succeed(`${TARBALL} --omit=optional`);
  expect((await expectWorking()).run).toMatchObject({
    cpus: null,
    leftOut: { pinning: expect.stringContaining('koffi') },
  });

  await succeed('npx --no hashbench init');
  expect(readdirSync(folder)).toEqual(expect.arrayContaining(['bench.config.ts', 'table.ts']));
  expect(await succeed('npx --no hashbench run --profile smoke --rounds 1')).toContain('mine');
  write('typed.ts', `${USE}\n// @ts-expect-error\ntable.set(1, 2);`);
  await succeed(
    '"$ROOT/node_modules/.bin/tsc" --noEmit --strict --module nodenext --target es2022 typed.ts table.ts bench.config.ts',
  );
});

underCi.each([22, 24])('the tarball works on Node %i', async (major) => {
  const { succeed, expectWorking, path } = stranger();
  await succeed(
    `${TARBALL} && mkdir node && ${INSTALL} --prefix node node-${process.platform}-${process.arch}@${major}`,
  );
  const env = {
    PATH: `${path('node', 'node_modules', `node-${process.platform}-${process.arch}`, 'bin')}${delimiter}${process.env.PATH}`,
  };
  expect((await expectWorking(env)).machine.node).toMatch(new RegExp(`^${major}\\.`));
  await succeed(
    `npx --no hashbench init && npx --no hashbench run ${TINY.join(' ')} --table table.ts,tuned,linear --threads 1`,
    env,
  );
});

underCi('a git URL works', async () => {
  const { succeed, expectWorking } = stranger();
  await succeed(`${INSTALL} "$URL"`, { URL: `git+${pathToFileURL(packagePath()).href}`, npm_config_allow_git: 'root' });
  await expectWorking();
});
