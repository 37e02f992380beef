import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { packagePath } from '../../src/system/paths.ts';
import { scratch } from '../support/command.js';
import { locate, needs } from '../support/needs.js';

needs('git', locate('git'))(
  "the GitHub recipe finds a base in a new repository, and on a table's first day",
  async () => {
    const step = /run: \|\n([\s\S]*?)\n {6}- /.exec(
      readFileSync(packagePath('examples', 'github-nightly.yml'), 'utf8'),
    )[1];
    const commit = 'git add -A; git -c user.name=test -c user.email=test@example.com commit -q --allow-empty -m step';
    for (const before of ['', `(export GIT_COMMITTER_DATE=2020-01-01T00:00:00; ${commit});`]) {
      const { shell, read } = scratch();
      await shell(`git init -q; ${before} echo 1 > t.ts; ${commit}; echo 2 > t.ts; ${commit}; ${step}`, {
        TABLE: 't.ts',
      });
      expect(read('.yesterday/t.ts')).toBe('1\n');
    }
  },
);
