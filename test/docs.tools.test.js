import { chmodSync, cpSync } from 'node:fs';
import { delimiter } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../src/system/paths.ts';
import { withHashbench } from './support/installed.js';
import { PAGES, textOf } from './support/manual.js';
import { withCompiler } from './support/needs.js';

/** These shorten each run, and keep noise from deciding an exit code. CI itself runs the README's `npm ci` and `npm test`. */
const STAND_INS = {
  npx: `[[ $1 == --no ]] && shift
[[ $1 == hashbench ]] || exit 9
shift
[[ $1 =~ ^(run|ab)$ ]] && set -- "$@" --profile smoke --rounds 1
[[ $1 =~ ^(run|ab|compare)$ ]] && set -- "$@" --threshold 100000%
exec "$NODE" "$REMEMBERING" "$MAIN" "$@"`,
  npm: `case "$*" in ci | test | 'run test:tools') ;; 'run bench'*) exec npx hashbench run "\${@:4}" ;; *) exit 9 ;; esac`,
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
      const env = { PATH: `${path('bin')}${delimiter}${process.env.PATH}` };
      for (const [, language, text] of blocks) {
        if (language !== 'sh') write(language === 'js' ? 'block.mjs' : /^\/\/ (\S+)\n/.exec(text)[1], text);
        if (language !== 'sh' && language !== 'js') continue;
        const { code, stderr } = await shell(language === 'sh' ? text : '"$NODE" block.mjs', env);
        expect(code, `${text}\n${stderr}`).toBe(0);
      }
    },
  );
}
