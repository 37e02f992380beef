// Runs each page's commands and programs, in order, in a folder where hashbench is installed.
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { CASE_FLAGS, RUN_FLAGS } from '../src/cli/flags.ts';
import { packagePath } from '../src/system/paths.ts';
import { BUILT_IN_NAMES } from '../src/tables/peers.ts';
import { MAIN } from './support/command.js';
import { withHashbench } from './support/installed.js';
import { withCompiler } from './support/needs.js';

const PAGES = [
  'README.md',
  ...readdirSync(packagePath('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(packagePath(page), 'utf8');

/** These shorten each run, and keep noise from deciding an exit code. CI itself runs the README's `npm ci` and `npm test`. */
const STAND_INS = {
  npx: `[[ $1 == --no ]] && shift
[[ $1 == hashbench ]] || exit 9
shift
[[ $1 =~ ^(run|ab)$ ]] && set -- "$@" --profile smoke --rounds 1
[[ $1 =~ ^(run|ab|compare)$ ]] && set -- "$@" --threshold 100000%
exec "$NODE" "$MAIN" "$@"`,
  npm: `case "$*" in ci | test) ;; 'run bench'*) exec npx hashbench run "\${@:4}" ;; *) exit 9 ;; esac`,
};

for (const page of PAGES) {
  const blocks = [...textOf(page).matchAll(/^```(sh|js|ts|cpp)\n(.*?)^```/gms)];
  if (blocks.length === 0) continue;
  (blocks.some(([, language]) => language === 'cpp') ? withCompiler : test)(
    `the commands of ${page} work`,
    async () => {
      const { write, path, shell } = withHashbench();
      if (page === 'README.md')
        for (const folder of ['examples', 'reports/example'])
          cpSync(packagePath(folder), path(folder), { recursive: true });
      for (const [name, script] of Object.entries(STAND_INS))
        chmodSync(write(`bin/${name}`, `#!/bin/bash\n${script}\n`), 0o755);
      const env = { NODE: process.execPath, MAIN, PATH: `${path('bin')}${delimiter}${process.env.PATH}` };
      for (const [, language, text] of blocks) {
        if (language !== 'sh') write(language === 'js' ? 'block.mjs' : /^\/\/ (\S+)\n/.exec(text)[1], text);
        if (language !== 'sh' && language !== 'js') continue;
        const { code, stderr } = await shell(language === 'sh' ? text : '"$NODE" block.mjs', env);
        expect(code, `${text}\n${stderr}`).toBe(0);
      }
    },
  );
}

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const broken = [...textOf(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    if (!existsSync(packagePath(target))) return true;
    return anchor && !new RegExp(`^#+ ${anchor.replaceAll('-', ' ')}$`, 'im').test(textOf(target));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the manual names every flag and table', () => {
  const manual = PAGES.map(textOf).join();
  const names = [...Object.keys({ ...CASE_FLAGS, ...RUN_FLAGS }).map((flag) => `--${flag}`), ...BUILT_IN_NAMES];
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});
