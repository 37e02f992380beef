import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { packagePath } from '../../src/common/node/paths.ts';
import { scratch } from '../support/command.js';
import { withGit } from '../support/repository.js';

withGit("the GitHub recipe compares with yesterday's commit, and in a new repository with today's", async () => {
  const recipe = readFileSync(packagePath('examples', 'github-nightly.yml'), 'utf8');
  const findBase = /run: (echo .*)/.exec(recipe)[1];
  const compare = /run: (npx .* ab .*)/.exec(recipe)[1];
  const flags = /GATE: (.*)/.exec(recipe)[1];
  expect(readFileSync(packagePath('docs', 'gate.md'), 'utf8')).toContain(flags);
  const commit = 'git -c user.name=test -c user.email=test@example.com commit -q --allow-empty -m step';
  const yesterday = `GIT_COMMITTER_DATE=2020-01-01T00:00:00 ${commit}; git rev-parse HEAD`;
  for (const before of [':', yesterday]) {
    const { stdout } = await scratch().shell(
      `git init -q; ${before}; ${commit}; ${findBase}; . ./variables; npx() { echo "$4"; }; ${compare}`,
      { TABLE: 't.ts', GATE: flags, GITHUB_ENV: 'variables' },
    );
    expect(stdout).toMatch(before === yesterday ? /^(\w{40})\nt\.ts@\1\n$/ : /^t\.ts@HEAD\n$/);
  }
});
